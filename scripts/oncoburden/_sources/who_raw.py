"""The raw files of the WHO Mortality Database: a row per country, year, cause and sex."""

from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import WhoRaw
from oncoburden._sources import labels, who_lists
from oncoburden._sources.cells import assemble, number_reports
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import numbers, read_chunks, read_rows
from oncoburden._sources.places import resolve_places
from oncoburden._sources.tally import OUTSIDE_STUDY, Tally

_KEYS = ["Country", "Admin1", "SubDiv", "Year", "List", "Cause", "Sex", "Frmat"]
_AGES = [f"Deaths{number}" for number in range(2, 26)]
_TOTAL, _UNKNOWN_AGE = "Deaths1", "Deaths26"
_REPORT = ["location", "year", "list"]
_COMPLETE = 0.99
"""A detailed list is whole if its causes make up this share of the all-cause row."""
_TOO_MANY_FOR_NONE_OLDER = 100
_SPECIAL_FORMAT = "NS"
_MOST_WITHHELD = 2
"""WHO's workbook for Germany leaves every count below 3 blank."""


def read_who_raw(
    spec: WhoRaw, data: Path, locations: Locations, tally: Tally, detailed: dict[str, icd.CodeSet]
) -> Counts:
    """`detailed` holds, by coding, the codes that must not be pooled."""
    countries = read_rows(
        data / spec.countries, spec.encoding, columns=["country", "name"], usual_encoding="cp1252"
    )
    countries = countries.set_index(numbers(countries, "country", whole=True))
    countries = countries[~countries.index.duplicated()]
    countries["location"] = resolve_places(countries["name"], locations)
    path, keys, pieces, blanks = data / spec.path, [], [], []
    for chunk in read_chunks(path, spec.encoding, columns=[*_KEYS, _TOTAL, *_AGES, _UNKNOWN_AGE]):
        rows = _parse(chunk, countries, tally)
        identity = rows[["country", "Admin1", "SubDiv", "year", "list", "cause", "sex"]]
        keys.append(pd.util.hash_pandas_object(identity, index=False))
        rows = _select(rows, tally, detailed)
        blanks.append(rows.loc[rows["count"].isna(), [*_REPORT, "cause", "row"]])
        pieces.append(_pool(rows[rows["count"].notna()]))
    _refuse_repeats(pd.concat(keys), path)
    rows = _pool(_with_common_special_ages(pd.concat(pieces, ignore_index=True)))
    _tell_of_withheld(rows, pd.concat(blanks), tally)
    mixed = rows.groupby([*_REPORT, "sex"])["format"].transform("nunique") > 1
    mixed = mixed.groupby([rows[key] for key in _REPORT]).transform("any")
    tally.mention("Left out, as age formats differ between causes", _names(rows[mixed]))
    rows = tally.drop("deaths", rows, mixed, "age formats differ between causes")

    rows = _reopen_oldest_ages(rows, tally)
    reports, rows["report"] = number_reports(rows, _REPORT)
    reports["nested"] = ~reports["list"].isin(who_lists.DETAILED_LISTS)
    whole = ~reports["nested"] & _holds_all_causes(rows)
    tally.mention(
        "Some causes are missing, so an absent code is not taken as zero",
        _names(reports[~reports["nested"] & ~whole]),
    )
    reports = reports.assign(
        year_start=reports["year"],
        year_end=reports["year"],
        coding=reports["list"].map(who_lists.CODING),
        scope=np.where(whole, icd.ALL_CAUSES, ""),
    )
    # Beside blank ages, both Deaths1 and the ages that are shown are passed on.
    tally.found("deaths", (rows["count"] - rows["withheld"])[_has_blanks(rows)])
    cells = _cells(rows, rows["report"].map(whole) & (rows["code"] != icd.ALL_CAUSES))
    constants = {"measure": "deaths", "kind": "vital_registration", "ill_defined": "present"}
    return assemble(reports, cells, None, str(path), {"source": tally.source, **constants})


def _parse(chunk: pd.DataFrame, countries: pd.DataFrame, tally: Tally) -> pd.DataFrame:
    country = numbers(chunk, "Country", whole=True)
    refuse(chunk["Country"], ~country.isin(countries.index), "is not in `countries`. Update that.")
    refuse(chunk["Sex"], labels.sexes(chunk["Sex"]) == "both", "is not 1, 2 or 9. Correct it.")
    given = pd.DataFrame(
        {name: numbers(chunk, name, missing=[""], minimum=0) for name in [*_AGES, _UNKNOWN_AGE]}
    )
    formats, deaths = _formats(chunk, given), given.fillna(0.0)
    total, by_age = numbers(chunk, _TOTAL, missing=[""], minimum=0), deaths.sum(axis="columns")
    refuse(chunk[_TOTAL], total.isna() & (by_age > 0), "is blank beside ages with deaths. Fill it.")
    count = total.clip(lower=by_age)
    tally.found("deaths", count)
    blank_ages = pd.Series(0, chunk.index)
    for number in formats.unique():
        columns, has_it = list(who_lists.age_columns(number)), formats == number
        deaths.loc[has_it, [name for name in _AGES if name not in columns]] = 0.0
        blank_ages[has_it] = given.loc[has_it, columns].isna().sum(axis="columns")
    unknown = (count - deaths[_AGES].sum(axis="columns")).round(9)
    # Where blanks stand for zeros, small counts are shown.
    is_withheld = (
        ~(given[_AGES] <= _MOST_WITHHELD).any(axis="columns")
        & (deaths[_UNKNOWN_AGE] == 0)
        & (unknown <= _MOST_WITHHELD * (blank_ages + given[_UNKNOWN_AGE].isna()))
        & (blank_ages > 0)
    )
    rows = deaths.assign(
        country=country,
        name=country.map(countries["name"]),
        location=country.map(countries["location"]),
        year=numbers(chunk, "Year", minimum=1900, maximum=2100, whole=True).astype("int16"),
        list=chunk["List"].str.upper(),
        cause=chunk["Cause"].str.upper(),
        sex=labels.sexes(chunk["Sex"]),
        format=formats,
        withheld=unknown.where(is_withheld, 0.0),
        count=count,
        row=chunk.index,
        **{name: chunk[name] for name in ("Admin1", "SubDiv")},
    )
    by_ages = formats.map({key: bool(who_lists.age_columns(key)) for key in formats.unique()})
    used = rows["location"] != ""
    short = by_ages & ~is_withheld & (unknown > deaths[_UNKNOWN_AGE] + 1e-6)
    tally.mention("Ages fall short of Deaths1; the rest has no age", _names(rows[used & short]))
    over = by_age > total + 1e-6
    tally.mention("Ages add up to more than Deaths1, and are used", _names(rows[used & over]))
    rows[_UNKNOWN_AGE] = unknown
    rows.attrs = {}
    return rows


def _formats(chunk: pd.DataFrame, deaths: pd.DataFrame) -> pd.Series:
    """Number each row's age format. In the special one, a blank age is in the group before it."""
    is_special = chunk["Frmat"].str.upper() == _SPECIAL_FORMAT
    usual = numbers(chunk[~is_special], "Frmat", whole=True).reindex(chunk.index, fill_value=0)
    refuse(chunk["Frmat"], ~usual.isin(who_lists.age_formats()), "is not 00-09 or NS. Correct it.")
    if not is_special.any():
        return usual.astype("int64")
    is_filled = deaths[_AGES].notna()
    lacks_first = is_special & ~is_filled[_AGES[0]] & is_filled.any(axis="columns")
    refuse(chunk[_AGES[0]], lacks_first, "is blank, but no age group comes before it. Fill it.")
    return usual.mask(is_special, who_lists.special_formats(is_filled)).astype("int64")


def _tell_of_withheld(rows: pd.DataFrame, blanks: pd.DataFrame, tally: Tally) -> None:
    """Say how many deaths have a withheld age, and how many rows have no number at all."""
    withheld = rows[rows["withheld"] > 0]
    if len(withheld):
        tally.notify(
            f"Blank ages are withheld counts below {_MOST_WITHHELD + 1}, and not zeros "
            f"({'; '.join(_names(withheld))}). The {withheld['withheld'].sum():,.0f} deaths that "
            "Deaths1 holds beyond the ages shown are shared among each code's blank ages."
        )
    if len(blanks):
        cancers = blanks["cause"].str.startswith("C").sum()
        tally.warn(
            f"{len(blanks):,} rows have a blank Deaths1, which is a count below "
            f"{_MOST_WITHHELD + 1} ({'; '.join(_names(blanks))}; the first is row "
            f"{blanks['row'].iloc[0]}). Their causes lack these deaths: at most "
            f"{_MOST_WITHHELD * len(blanks):,}, of which at most {_MOST_WITHHELD * cancers:,} are "
            f"in the {cancers:,} rows of malignant neoplasms."
        )


def _select(rows: pd.DataFrame, tally: Tally, detailed: dict[str, icd.CodeSet]) -> pd.DataFrame:
    outside = rows["location"] == ""
    tally.mention("Places outside the study", rows["name"][outside].unique())
    rows = tally.drop("deaths", rows, outside, OUTSIDE_STUDY)
    partial = (rows["Admin1"] != "") | (rows["SubDiv"] != "")
    tally.mention("Left out, as not national (Admin1 or SubDiv)", _names(rows[partial]))
    rows = tally.drop("deaths", rows, partial, "not national (Admin1 or SubDiv)")
    unread = ~rows["list"].isin(who_lists.CODING)
    tally.mention("Left out, as there is no dictionary of the list", rows["list"][unread].unique())
    rows = tally.drop("deaths", rows, unread, "list without a dictionary")
    entries, position = number_reports(rows, ["list", "cause"])
    codes = [
        who_lists.code_of(name, cause, detailed[who_lists.CODING[name]])
        for name, cause in entries.to_numpy()
    ]
    rows = rows.assign(code=position.map(pd.Series(codes, dtype="str")))
    unknown = rows["code"] == who_lists.UNKNOWN_CODE
    strange = rows[unknown]
    tally.mention("Unknown codes", strange["cause"] + " in list " + strange["list"])
    rows = tally.drop("deaths", rows, unknown, "unknown code")
    reason = "other disease in a condensed list, contained in the all-cause total"
    return tally.drop("deaths", rows, rows["code"] == who_lists.OTHER_ITEM, reason)


def _with_common_special_ages(rows: pd.DataFrame) -> pd.DataFrame:
    """Where only some causes of a year and sex have wider groups, widen those of the others."""
    for _, alike in rows[rows["format"] < 0].groupby([*_REPORT, "sex"]):
        is_used = pd.DataFrame(
            [name in who_lists.age_columns(int(number)) for name in _AGES]
            for number in alike["format"].unique()
        ).all()
        if is_used.iloc[0]:
            sums = alike[_AGES].T.groupby(is_used.cumsum().to_numpy()).transform("sum").T
            rows.loc[alike.index, _AGES] = sums * is_used.to_numpy()
            rows.loc[alike.index, "format"] = int(
                who_lists.special_formats(is_used.to_frame().T)[0]
            )
    return rows


def _reopen_oldest_ages(rows: pd.DataFrame, tally: Tally) -> pd.DataFrame:
    """Some years claim ages to 95+ (format 00) but hold all of 85+ in the column for 85-89."""
    is_false = (
        (rows["code"] == icd.ALL_CAUSES)
        & (rows["format"] == 0)
        & (rows["Deaths23"] >= _TOO_MANY_FOR_NONE_OLDER)
        & (rows["Deaths24"] + rows["Deaths25"] == 0)
    )
    is_false = is_false.groupby([rows[key] for key in (*_REPORT, "sex")]).transform("any")
    tally.mention("Nobody dies at 90+, so 85-89 is read as 85+", _names(rows[is_false]))
    return rows.assign(format=rows["format"].mask(is_false, 1))


def _pool(rows: pd.DataFrame) -> pd.DataFrame:
    groups = rows.groupby([*_REPORT, "sex", "format", "code"])
    pooled = groups[[*_AGES, _UNKNOWN_AGE, "withheld", "count"]].sum()
    return pooled.assign(row=groups["row"].min()).reset_index()


def _refuse_repeats(keys: pd.Series, path: Path) -> None:
    repeats = keys[keys.duplicated()]
    if len(repeats):
        repeats.attrs = {"file": str(path)}
        first = (keys == repeats.iloc[0]).idxmax()
        message = f"the country, year, list, cause and sex repeat row {first}. Remove one."
        raise fault(repeats, repeats.index[0], message)


def _holds_all_causes(rows: pd.DataFrame) -> pd.Series:
    """By report: false for a selection of causes that a user has cut from WHO's file."""

    def deaths(chosen: pd.Series) -> pd.Series:
        return rows["count"].where(chosen, 0.0).groupby(rows["report"]).sum()

    is_total = rows["code"] == icd.ALL_CAUSES
    total, others = deaths(is_total), deaths(rows["code"] == icd.OTHER_CAUSES)
    return (deaths(~is_total) >= _COMPLETE * total) & ((total > 0) | (others > 0))


def _has_blanks(rows: pd.DataFrame) -> pd.Series:
    """The pool of other diseases has no blank ages of its own, so its excess has an unknown age."""
    return (rows["withheld"] > 0) & ~rows["code"].isin([icd.OTHER_CAUSES, icd.ALL_CAUSES])


def _cells(rows: pd.DataFrame, zero_is_implied: pd.Series) -> pd.DataFrame:
    keys = rows[["report", "sex", "code", "row"]].astype(
        {"report": "int32", "sex": "category", "code": "category", "row": "int32"}
    )
    has_blanks = _has_blanks(rows)
    # Causes can be taken out of the all-cause row only over ages that they all fill.
    is_whole = has_blanks.groupby([rows["report"], rows["sex"]]).transform("any")
    is_whole &= rows["code"] == icd.ALL_CAUSES
    pieces = []

    def add(chosen: pd.Series, counts: pd.Series, span: tuple[int, int]) -> None:
        ages = {"age_start": np.int16(span[0]), "age_end": np.int16(span[1])}
        pieces.append(keys[chosen].assign(count=counts[chosen], **ages))

    for number in rows["format"].unique():
        columns, has_it = who_lists.age_columns(int(number)), rows["format"] == number
        for name, span in columns.items():
            counts = rows[name].mask(is_whole | (has_blanks & (rows[name] == 0)))
            add(has_it & ((counts != 0) | ~zero_is_implied), counts, span)
        counts = rows[_UNKNOWN_AGE].mask(has_blanks, 0.0).mask(is_whole)
        remainder = labels.NO_AGE if columns else labels.ALL_AGES
        add(has_it & ((counts != 0) | ~zero_is_implied), counts, remainder)
        add(has_it & (has_blanks | is_whole), rows["count"], labels.ALL_AGES)
    return pd.concat(pieces, ignore_index=True) if pieces else pd.DataFrame()


def _names(rows: pd.DataFrame) -> list[str]:
    return [f"{place} {year}" for place, year in rows[_REPORT[:2]].drop_duplicates().to_numpy()]
