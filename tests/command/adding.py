"""Reading back the sources that `oncoburden add` wrote into the working folder."""

from pathlib import Path

import pandas as pd
import yaml

from oncoburden._core import icd
from oncoburden._core.formats import declared_formats
from oncoburden._core.ledger import Account
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.subtotals import recalculate_subtotals
from oncoburden._reference.packages import load_packages
from oncoburden._settings.study import ESTIMATED_CAUSES
from oncoburden._sources.locations import listed_locations
from oncoburden._sources.registry import Reading, read_source


def written():
    return yaml.safe_load(Path("config.yaml").read_bytes())


def contents(place):
    """What each source holds, in a study of one place."""
    config = written()
    folder, places = (
        Path(config["data_dir"]),
        listed_locations([{"location": place, "name": "", "parent": "", "m49": ""}]),
    )
    reading = Reading(folder, places, Account("read"), range(2005, 2025), ESTIMATED_CAUSES)
    for name, source in config["sources"].items():
        paths = source["path"] if isinstance(source["path"], list) else [source["path"]]
        marks = {
            str(folder / p): {"decimal": source["decimal"]} for p in paths if "decimal" in source
        }
        with declared_formats(marks):
            content = read_source(name, source, reading)
        yield content


def counts(place):
    """The counts of all sources, in which no total stands beside its parts."""
    code_map = CodeMap(load_packages())
    return pd.concat(
        recalculate_subtotals(own, code_map, Account("read")).join(
            own.reports[["year_start", "coding"]], on="report"
        )
        for own in contents(place)
    ).reset_index(drop=True)


def within(cells, icd10, icd9="000"):
    """The cells whose codes lie within those given."""
    wanted = {"icd10": icd10, "icd9": icd9}
    kinds = list(zip(cells["code"], cells["coding"], strict=True))
    is_inside = {
        (code, coding): not icd.parse(code, coding) & ~icd.parse(wanted[coding], coding)
        for code, coding in set(kinds)
    }
    return cells[[is_inside[kind] for kind in kinds]]
