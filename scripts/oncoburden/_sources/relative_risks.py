"""One risk's relative risks, from a table in any layout that its settings describe."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._reference.causes import aetiologies, causes
from oncoburden._settings.risk_sources import RelativeRiskTable
from oncoburden._sources import estimates, labels
from oncoburden._sources.faults import refuse
from oncoburden._sources.files import numbers, require_columns

EXPOSED = "exposed"
"""The category of a table that names none."""

_UNIT = re.compile(r"(?<=\d)\s*(?![eE][+-]?\d)[^\W\d_].*$")


def read_relative_risks(
    folder: Path, source: RelativeRiskTable, others: Sequence[str] = ()
) -> pd.DataFrame:
    """One row per cause, level, sex and age group, the last two as positions in the grid.

    `level` is a number for a curve, and otherwise a category in lower case. Beside `rr` are its
    `lower` and `upper`, or NaN. `attrs["unknown"]` has the file's names that are no cause of ours.
    """
    columns = source.columns.model_dump()
    rows = estimates.selected_rows(folder, source, list(filter(None, columns.values())))
    found = estimates.optional_columns(rows, columns)
    if "cause" not in found:
        require_columns(rows, ["cause"])
    refuse(found["cause"], found["cause"] == "", "is empty. Fill it in on every row.")
    meanings = causes_by_label(found["cause"], source.causes, others)
    label = found["cause"].map(labels.plain)
    unknown = found["cause"][~label.isin(list(meanings))].unique().tolist()
    complaint = "is not a cause, nor is any other in the file. Name them in the source's `causes`."
    refuse(found["cause"], pd.Series(not label.isin(list(meanings)).any(), rows.index), complaint)
    rows = rows[label.isin(list(meanings))]
    found = estimates.optional_columns(rows, columns)

    given = estimates.column_numbers(rows, found["rr"])
    rr = given + source.offset
    refuse(found["rr"], ~(rr > 0), "is not a relative risk, which is above 0. Correct it.")
    if "upper" in found and "lower" not in found:
        upper = estimates.column_numbers(rows, found["upper"]) + source.offset
        refuse(found["upper"], upper < rr, f"is below {given.name}. Correct it.")
        # The lower limit mirrors the upper one in logarithms.
        limits = pd.DataFrame({"lower": (rr**2 / upper).clip(upper=rr), "upper": upper})
    else:
        limits = estimates.interval(rows, found, given) + source.offset
    if "lower" in found:
        refuse(found["lower"], limits["lower"] <= 0, "is not above 0. Correct it.")
    cells = estimates.strata(rows, found).join(limits)
    cells = cells.assign(rr=rr, level=_levels(rows, found, source), cause=label.map(meanings))
    table = estimates.spread(cells.explode("cause"), ["cause", "level"], rows)
    table.attrs = {"file": rows.attrs["file"], "unknown": unknown}
    return table


def causes_by_label(
    column: pd.Series, named: Mapping[str, str], others: Sequence[str]
) -> dict[str, list[str]]:
    """`others` are outcomes to read under their own names, though they are no cause of ours."""
    known, present = causes() | aetiologies(), set(column.map(labels.plain))
    meanings: dict[str, list[str]] = {}
    for slug, label in named.items():
        if slug not in known or labels.plain(label) not in present:
            raise InputError(
                f'{column.attrs.get("file")}: "{slug}: {label}" in the source\'s `causes` is not a '
                f"cause followed by one of the file's names: {', '.join(column.unique()[:20])}."
            )
        meanings.setdefault(labels.plain(label), []).append(slug)
    for slug in sorted(known.keys() - named.keys()):
        for label in {slug, labels.plain(known[slug].name)}:
            meanings.setdefault(label, []).append(slug)
    return {labels.plain(name): [name] for name in others if name not in known} | meanings


def _levels(
    rows: pd.DataFrame, found: dict[str, pd.Series], source: RelativeRiskTable
) -> pd.Series:
    if "dose" in found and not source.columns.category:
        name = str(found["dose"].name)
        bare = found["dose"].map(lambda text: _UNIT.sub("", text))
        return numbers(rows.assign(**{name: bare}), name, minimum=0)
    if "category" in found:
        refuse(found["category"], found["category"] == "", "is empty. Fill it in on every row.")
        return found["category"].map(labels.plain)
    return pd.Series(EXPOSED, rows.index)
