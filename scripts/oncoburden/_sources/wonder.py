"""An export of underlying causes of death from CDC WONDER."""

import re
from pathlib import Path

import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.errors import InputError
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import Table, Wonder
from oncoburden._sources import labels
from oncoburden._sources.cells import ill_defined_among
from oncoburden._sources.files import column_key, numbers, read_grid, read_rows
from oncoburden._sources.table import counts_of
from oncoburden._sources.tally import Tally
from oncoburden._sources.wonder_query import (
    CAUSE_LIMIT,
    CAUSES,
    ENCODING,
    cause_limit,
    codes_in_label,
    read_query,
)

_AGES = r"(Single|Five|Ten)-Year (Ages|Age Groups)"
_ROLES = {"year": "Year", "sex": "Gender|Sex", "age": _AGES, "code": CAUSES, "population": "State"}
_OPTIONS = r"Title|Group By|Show .*|Calculate Rates Per|Rate Options|Standard Population"
_HARMLESS = f"{_OPTIONS}|Year/Month|Gender|Sex|{_AGES}|{CAUSE_LIMIT}"
_NO_NUMBER = ("Not Applicable", "Missing")


def is_wonder_export(path: str | Path) -> bool:
    """Tell whether the file has WONDER's header, and its notes on the query."""
    try:
        # The header is ASCII, and Latin-1 reads any bytes.
        header = read_grid(path, "latin-1", limit=1).iloc[0].map(column_key).tolist()
        return {"notes", "deaths"} <= set(header) and "Group By" in read_query(path, None)
    except InputError:
        return False


def read_wonder(spec: Wonder, data: Path, locations: Locations, tally: Tally) -> Counts:
    path = data / spec.path
    query = read_query(path, spec.encoding)
    if "Group By" not in query:
        raise InputError(f"{path} lacks WONDER's notes on the query. Export it again, unedited.")
    rows = read_rows(path, spec.encoding, columns=["Notes", "Deaths"], usual_encoding=ENCODING)
    grouping = query["Group By"].split("; ")
    columns = {
        role: name for role, form in _ROLES.items() for name in grouping if re.fullmatch(form, name)
    }
    _refuse_unread(path, query, grouping, columns, spec)
    limit = cause_limit(path, query)
    is_total = rows["Notes"] == "Total"
    deaths = numbers(rows, "Deaths", missing=["Suppressed", *_NO_NUMBER], minimum=0)
    margins = _margins(rows, deaths, columns, query)
    _warn_of_unplaced(rows, deaths, margins.index, columns, tally)
    _leave_out(deaths[is_total].drop(margins.index), "total of other rows", tally)
    parts = rows[~is_total]
    codes = [icd.ALL_CAUSES if limit is None else icd.describe(limit, "icd10")]
    if "code" in columns:
        own = _codes(pd.concat([parts, margins]), columns["code"], limit)
        _leave_out(deaths[own.index[own == ""]], "repeats a cause within the query's limit", tally)
        parts, margins = (
            table.assign(**{columns["code"]: own[table.index]})[own[table.index] != ""]
            for table in (parts, margins)
        )
        codes = parts[columns["code"]].unique().tolist()
    hidden = _hidden_rows(parts, columns, query, rows.index.max() + 1)
    whole = pd.concat([parts, margins, hidden]).fillna("")
    whole.attrs = rows.attrs
    constants = {"sex": _sex(query), "age": "all", "code": codes[0], "population": spec.population}
    if "year" not in columns:
        constants["year"] = _period(path, query)
    is_local = spec.population or "population" in columns
    exposure = {"person_years": "Population"} if is_local and "Population" in rows else {}
    table = Table.model_validate(
        {role: value for role, value in constants.items() if role not in columns}
        | {
            "reader": "table",
            "path": spec.path,
            "location": spec.location,
            "kind": "vital_registration",
            "ill_defined": ill_defined_among(codes),
            "nested": not columns.get("code", "").endswith("Cause of death"),
            "columns": columns | exposure | {"deaths": "Deaths"},
            "suppressed": "Suppressed",
            "missing": _NO_NUMBER,
        }
    )
    return counts_of([whole], table, data, locations, tally)


def _refuse_unread(
    path: Path, query: dict[str, str], grouping: list[str], columns: dict[str, str], spec: Wonder
) -> None:
    if other := [name for name in grouping if name not in columns.values()]:
        raise InputError(
            f"{path} is grouped by {other[0]}. Export it grouped only by year, sex, age, "
            "underlying cause and state."
        )
    for name, value in query.items():
        names_people = spec.population or (name == "States" and "population" in columns)
        if name.startswith("MCD"):
            raise InputError(
                f"{path} is limited by {name}, and so counts deaths from other causes too. "
                "Limit it by the underlying cause (UCD) alone."
            )
        if re.fullmatch(_AGES, name) and "age" not in columns:
            raise InputError(f"{path} is limited by {name}. Export it grouped by age too.")
        if not (name == "Dataset" or re.fullmatch(_HARMLESS, name) or names_people):
            raise InputError(
                f'{path} is limited to "{name}: {value}". Export all deaths, or name the people '
                "covered as the source's `population`."
            )


def _leave_out(deaths: pd.Series, why: str, tally: Tally) -> None:
    if len(deaths):
        tally.found("deaths", deaths)
        tally.drop("deaths", deaths.to_frame("count"), pd.Series(True, deaths.index), why)


def _margins(
    rows: pd.DataFrame, deaths: pd.Series, columns: dict[str, str], query: dict[str, str]
) -> pd.DataFrame:
    """Find the totals over age or sex that hold more than their rows show, and label them.

    The excess is the deaths of suppressed rows, which subtotal recalculation gives back to them.
    """
    is_total, names = rows["Notes"] == "Total", list(columns.values())
    is_by_age = any(re.fullmatch(_AGES, name) for name in query)
    meanings = {"sex": _sex(query)} | ({} if is_by_age else {"age": "all"})
    blanks = {columns[role]: label for role, label in meanings.items() if role in columns}
    totals = rows[is_total & (rows[[n for n in names if n not in blanks]] != "").all(axis=1)]
    parts, telling = rows[~is_total].assign(shown=deaths, whole=""), []
    for filled, alike in totals.groupby([totals[name] != "" for name in names]):
        keys = ["whole", *(name for name, has in zip(names, filled, strict=True) if has)]
        shown = alike.assign(whole="").join(parts.groupby(keys)["shown"].sum(), on=keys)["shown"]
        telling += alike.index[deaths[alike.index] > shown.fillna(0)].tolist()
    margins = rows.loc[sorted(telling)].replace({n: {"": label} for n, label in blanks.items()})
    return margins.assign(Population=_NO_NUMBER[0]) if "Population" in rows else margins


def _warn_of_unplaced(
    rows: pd.DataFrame, deaths: pd.Series, margins: pd.Index, columns: dict[str, str], tally: Tally
) -> None:
    """Name the deaths that only the grand total holds."""
    is_total, is_filled = rows["Notes"] == "Total", rows[list(columns.values())] != ""
    grand = deaths[is_total & ~is_filled.any(axis="columns")].max()
    if "Cause List" in columns.get("code", ""):  # Its causes overlap.
        return
    used = rows[~is_total | rows.index.isin(margins)].assign(count=deaths, whole="")
    series = ["whole", *(name for role, name in columns.items() if role not in ("age", "sex"))]
    level = is_filled.sum(axis="columns")[used.index].rename("level")
    placed = used.groupby([*series, level])["count"].sum().groupby(series).max().sum()
    if grand > placed:
        tally.warn(
            f"Up to {grand - placed:,.0f} of the {grand:,.0f} deaths are in suppressed rows, and "
            "are left out. Group by year, state and cause before age and sex, or by wider groups."
        )


def _codes(rows: pd.DataFrame, column: str, limit: icd.CodeSet | None) -> pd.Series:
    """Give each row the codes that it counts, or "" if the limit makes it repeat another cause.

    A cause list has the codes in its labels. Other groupings have a column of them.
    """
    texts = rows[column if "Cause List" in column else f"{column} Code"]
    texts.attrs = rows.attrs
    codes = texts.map(labels.parse_each(texts, codes_in_label, "Export only the neoplasms."))
    if limit is None:
        return codes
    sets = {code: icd.parse(code, "icd10") for code in codes.unique()}
    meanings, seen = {}, {0}
    for code in sorted(sets, key=lambda code: sets[code].bit_count()):
        counted = sets[code] & limit
        within = code if counted == sets[code] else icd.describe(counted, "icd10")
        meanings[code] = "" if counted in seen else within
        seen.add(counted)
    return codes.map(meanings)


def _hidden_rows(
    rows: pd.DataFrame, columns: dict[str, str], query: dict[str, str], first: int
) -> pd.DataFrame:
    """Make the rows that WONDER leaves out, which are zeros only if suppressed rows are shown."""
    names = list(columns.values())
    grid = pd.MultiIndex.from_product([rows[name].unique() for name in names], names=names)
    hidden = grid[~grid.isin(pd.MultiIndex.from_frame(rows[names]))].to_frame(index=False)
    hidden["Deaths"] = "0" if query.get("Show Suppressed") == "True" else "Suppressed"
    return hidden.set_axis(hidden.index + first)


def _sex(query: dict[str, str]) -> str:
    chosen = query.get("Sex", query.get("Gender", "")).lower()
    return chosen if chosen in ("male", "female") else "both"


def _period(path: Path, query: dict[str, str]) -> str:
    if "Year/Month" not in query:
        if span := re.search(r"\d{4}-\d{4}", query.get("Dataset", "")):
            return span[0]
    elif re.fullmatch(r"\d{4}(; \d{4})*", query["Year/Month"]):
        years = sorted(map(int, query["Year/Month"].split("; ")))
        if len(years) == years[-1] - years[0] + 1:
            return f"{years[0]}-{years[-1]}"
    raise InputError(f"{path} is not for a run of whole years. Export it grouped by year.")
