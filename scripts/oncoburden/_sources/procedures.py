"""Hospitals' counts of the operations that leave lasting disability."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._reference.procedures import procedures
from oncoburden._settings.nonfatal_sources import ProcedureCounts
from oncoburden._sources import labels
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.places import resolve_places

_COLUMNS = ["location", "year", "sex", "age", "procedure", "count", "population"]
_STRATUM = ["cause", "location", *labels.PERIOD, "sex", *labels.AGE]
_CODE = re.compile(r"(\d\d)[.,]?(\d\d?)")


def read_procedures(
    name: str,
    source: ProcedureCounts,
    data_dir: Path,
    causes: Collection[str],
    locations: Locations,
    account: Account,
) -> pd.DataFrame:
    """One row per cause and stratum, with the `count` and the share of it that is `for_cancer`.

    `person_years` are those covered, and NaN where that is everyone.
    """
    text = read_rows(data_dir / source.path, source.encoding, columns=_COLUMNS)
    rows = _parse(text, locations)
    reasons = {
        "procedure without lasting disability in GBD": rows["cause"] == "",
        "cause not selected": ~rows["cause"].isin(causes),
        "place outside the study": rows["location"] == "",
        "unknown age or sex": (rows["age_start"] < 0) | (rows["sex"] == "unknown"),
    }
    reason = pd.Series(np.select(list(reasons.values()), list(reasons), ""), rows.index)
    account.record_rows("procedures", rows.assign(source=name), "count", reason)
    if outside := ", ".join(sorted(set(text["location"][rows["location"] == ""]))):
        account.notify(name, f"Not in the study, so not used: {outside}.")
    if other := ", ".join(sorted(set(text["procedure"][rows["cause"] == ""]))[:20]):
        account.notify(name, f"Codes that are not among GBD's, so not used, include {other}.")
    rows = rows[reason == ""]
    _refuse_double_counts(rows, text)

    strata = rows.groupby(_STRATUM, as_index=False).agg(
        count=("count", "sum"), population=("population", "max")
    )
    _refuse_overlaps(rows.drop_duplicates(_STRATUM), text)
    shares = {cause: 1 if source.cancer_only else p.for_cancer for cause, p in procedures().items()}
    return strata.assign(
        source=name,
        for_cancer=strata["cause"].map(shares).astype(float),
        person_years=strata["population"] * (strata["year_end"] - strata["year_start"] + 1),
    ).drop(columns="population")


def _parse(text: pd.DataFrame, locations: Locations) -> pd.DataFrame:
    refuse(text["location"], text["location"] == "", "is empty. Fill it in on every row.")
    known = ", ".join(procedure.name for procedure in procedures().values())
    remedy = f"Give an ICD-9-CM code or one of {known}."
    codes = text["procedure"].map(labels.parse_each(text["procedure"], _parse_code, remedy))
    cause_of = {code: c for c, p in procedures().items() for code in (p.name, *p.codes)}
    ages = labels.ages(text["age"])
    is_single = (ages["age_end"] == ages["age_start"] + 1) & (ages["age_start"] > 0)
    if is_single.any() and (ages["age_start"][is_single] % 5 == 0).all():
        refuse(text["age"], is_single, "is one year. Give a band, such as 50-54.")
    count = numbers(text, "count", minimum=0, remedy="Give a number, or remove the row.")
    population = numbers(text, "population", missing=("",), minimum=0)
    refuse(
        text["population"],
        population < count,
        "is too small for the count. Give the people covered, and not thousands of them.",
    )
    return pd.concat([labels.periods(text["year"]), ages], axis="columns").assign(
        cause=codes.map(cause_of).fillna(""),
        code=codes,
        location=resolve_places(text["location"], locations),
        sex=labels.sexes(text["sex"]),
        count=count,
        population=population,
    )


def _parse_code(label: str) -> str:
    """A procedure's name, or a code without its point."""
    text = labels.plain(label)
    if code := _CODE.fullmatch(text):
        return code[1] + code[2]
    if text not in (procedure.name for procedure in procedures().values()):
        raise ValueError("is not a procedure")
    return text


def _refuse_double_counts(rows: pd.DataFrame, text: pd.DataFrame) -> None:
    """Codes of one procedure are added up, so they must not repeat or stand beside their name."""
    alike = rows.reset_index().groupby(_STRATUM)
    first = pd.Series(alike["row"].transform("first").to_numpy(), rows.index)
    later = rows.index != first
    is_named = ~rows["code"].str.isdecimal()
    is_repeat = rows.duplicated([*_STRATUM, "code"]) | later & (is_named | first.map(is_named))
    for row in rows.index[is_repeat]:
        raise fault(
            text,
            row,
            f"counts the same operations as another row, from {first[row]} on. Remove one.",
        )
    covered = rows["population"].fillna(-1)
    for row in rows.index[covered != first.map(covered)]:
        raise fault(
            text,
            row,
            f"another population than row {first[row]}, for the same people. Correct one.",
        )


def _refuse_overlaps(strata: pd.DataFrame, text: pd.DataFrame) -> None:
    """A stratum may hold another, as a total does, but may not share only a part with it."""
    for _, here in strata.groupby(["cause", "location"]):
        sex = here[["sex"]].to_numpy()
        holds = (sex == sex.T) | (sex == "both")
        meets = holds | holds.T
        for (first, last), inclusive in ((labels.PERIOD, 1), (labels.AGE, 0)):
            start, end = here[[first]].to_numpy(), here[[last]].to_numpy() + inclusive
            holds &= (start <= start.T) & (end >= end.T)
            meets &= (start < end.T) & (end > start.T)
        is_part = holds.sum(axis=1) == 1
        for one, other in np.argwhere(np.triu(meets & np.outer(is_part, is_part), 1)):
            raise fault(
                text,
                here.index[other],
                f"its years and ages overlap row {here.index[one]}. Remove one.",
            )
