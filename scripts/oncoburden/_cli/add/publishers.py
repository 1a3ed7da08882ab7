"""Files in a publisher's own layout, which have a reader of their own."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from oncoburden._cli.add.constants import asked_constant
from oncoburden._cli.add.draft import Proposal, Request
from oncoburden._cli.add.place import are_countries
from oncoburden._cli.add.samples import Sample
from oncoburden._cli.add.sites import sites_by_cause
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._settings.survival_sources import SeerStatSurvival
from oncoburden._sources.files import column_key
from oncoburden._sources.labels import parse_period
from oncoburden._sources.survival_layouts import read_seerstat
from oncoburden._sources.wonder import is_wonder_export

# By reader: what it is a source of, and the columns that tell its files.
_SIGNATURES = {
    "who_raw": ("deaths", ("Country", "List", "Cause", "Frmat", "Deaths1")),
    "who_portal": ("deaths", ("Country Code", "Age group code", "Number")),
    "wonder": ("deaths", ("Notes", "Deaths")),
    "ci5": ("cases", ("id_code", "cancer_code", "cases", "py")),
    "wpp_population": ("population", ("LocID", "Variant", "AgeGrpStart", "PopMale")),
    "wpp_death_rates": ("death_rates", ("country_code", "period", "mxM", "mxF")),
    "seer_survival": ("survival", ("site", "age_at_dx", "rs_1y", "rs_10y")),
    "seerstat_survival": ("survival", ("Interval", "Relative Survival (Cum)")),
    "concord": ("survival", ("Entity", "Year")),
}
_WHO_POPULATION = ("Country", "Frmat", "Pop1")
_OF_THE_USA = "SEER's survival is taken as that of the USA, whatever --location says."


def publishers_source(
    sample: Sample, request: Request, relative: Callable[[str], str]
) -> Proposal | None:
    """Give the settings of one file, or None if it is in no layout that has its own reader."""
    path, reader = sample.paths[0], reader_of(sample, request)
    if reader is None:
        return None
    if (kind := _SIGNATURES[reader][0]) != request.kind:
        raise InputError(f"{path} is a file of {kind.replace('_', ' ')}. Add it with --as {kind}.")
    settings: dict[str, Any] = {"reader": reader, "path": relative(path)}
    remarks = list(sample.remarks)
    if sample.encoding:
        settings["encoding"] = sample.encoding
    match reader:
        case "wonder" if request.location:
            settings["location"] = request.location
        case "who_raw":
            settings["countries"] = relative(_list_of_countries(path, request))
        case "who_portal":
            settings["code"] = asked_constant("code", path, request.asker)
        case "seer_survival":
            years = request.year or asked_constant("year", path, request.asker)
            settings["years"] = list(parse_period(years))
            settings["sites"] = sites_by_cause(sample.rows["site"].unique())
            remarks.append(_OF_THE_USA)
        case "seerstat_survival":
            rows = read_seerstat(Path(path), SeerStatSurvival.model_validate(settings))
            settings["sites"] = sites_by_cause(rows["site"].unique())
            remarks.append(_OF_THE_USA)
        case "concord":
            settings["sites"] = sites_by_cause(sample.columns)
    return Proposal(settings, remarks)


def reader_of(sample: Sample, request: Request) -> str | None:
    """Name the reader of a publisher's own layout, if the sample is in one."""
    path, present = sample.paths[0], {column_key(name): name for name in sample.columns}

    def has(columns: tuple[str, ...]) -> bool:
        return set(map(column_key, columns)) <= set(present)

    if has(_WHO_POPULATION):
        raise InputError(
            f"{path} is WHO's file of populations, which is not read. Add the UN's World "
            "Population Prospects, or the national office's own table."
        )
    reader = next((name for name, (_, columns) in _SIGNATURES.items() if has(columns)), None)
    # Other tables have the few columns of these two as well.
    if reader == "wonder" and not is_wonder_export(path):
        return None
    if reader == "concord":
        entities = sample.rows[present["entity"]].unique().tolist()
        return reader if request.kind == "survival" and are_countries(entities) else None
    return reader


def _list_of_countries(path: str, request: Request) -> str:
    """Find WHO's list of country codes, beside the file or by asking."""
    for found in sorted(Path(split_part(path)[0]).parent.glob("*country_codes*")):
        return str(found)
    question = "Where is WHO's mort_country_codes.zip? Give its path, or put it by the file."
    return request.asker.text(question, lambda answer: Path(answer).is_file())
