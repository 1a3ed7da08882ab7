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
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.table import counts_of
from oncoburden._sources.tally import Tally
from oncoburden._sources.text import open_text

_AGES = r"(Single|Five|Ten)-Year (Ages|Age Groups)"
_CAUSES = r"(UCD - )?(ICD-10 \d+ Cause List|ICD (Sub-)?Chapter|(Underlying )?Cause of death)"
_ROLES = {"year": "Year", "sex": "Gender|Sex", "age": _AGES, "code": _CAUSES, "population": "State"}
_CAUSE_FILTER = rf"{_CAUSES}|(UCD - )?ICD-10 Codes"
_OPTIONS = r"Title|Group By|Show .*|Calculate Rates Per|Rate Options|Standard Population"
_HARMLESS = f"{_OPTIONS}|Year/Month|Gender|Sex|{_AGES}|{_CAUSE_FILTER}"
_NO_NUMBER = ("Not Applicable", "Missing")
_ENCODING = "cp1252"


def read_wonder(spec: Wonder, data: Path, locations: Locations, tally: Tally) -> Counts:
    path = data / spec.path
    query = _query(path, spec.encoding)
    rows = read_rows(path, spec.encoding, columns=["Notes", "Deaths"], usual_encoding=_ENCODING)
    grouping = query["Group By"].split("; ")
    columns = {
        role: name for role, form in _ROLES.items() for name in grouping if re.fullmatch(form, name)
    }
    _refuse_unread(path, query, grouping, columns, spec)
    is_total = rows["Notes"] == "Total"
    deaths = numbers(rows, "Deaths", missing=["Suppressed", *_NO_NUMBER], minimum=0)
    tally.found("deaths", deaths[is_total])
    tally.drop("deaths", deaths.to_frame("count"), is_total, "total of other rows")
    rows = rows[~is_total]
    if "code" in columns:
        rows[columns["code"]] = _codes(rows, columns["code"])
    rows = _with_hidden_rows(rows, columns, query)
    codes = rows[columns["code"]].unique().tolist() if "code" in columns else []
    constants = {"sex": _sex(query), "age": "all", "code": "all", "population": spec.population}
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
    return counts_of([rows], table, data, locations, tally)


def _query(path: Path, encoding: str | None) -> dict[str, str]:
    """The dataset and query parameters in the notes, whose long lines WONDER wraps."""
    with open_text(path, encoding, usual_encoding=_ENCODING) as text:
        lines = [line.strip().strip('",\t') for line in text]
    query, name = {}, ""
    for line in lines[lines.index("---") + 1 :] if "---" in lines else []:
        if line == "---":
            break
        if match := re.fullmatch(r"([A-Z0-9][^:;()]*): ?(.*)", line):
            name, query[match[1]] = match[1], match[2]
        elif name:
            query[name] += f" {line}"
    if "Group By" not in query:
        raise InputError(f"{path} lacks WONDER's notes on the query. Export it again, unedited.")
    query.pop("Query Parameters", None)
    return query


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
        is_ungrouped = any(
            re.fullmatch(form, name) and role not in columns
            for role, form in (("age", _AGES), ("code", _CAUSE_FILTER))
        )
        if is_ungrouped or name.startswith("MCD"):
            raise InputError(f"{path} is limited by {name}. Group by age and underlying cause.")
        if not (name == "Dataset" or re.fullmatch(_HARMLESS, name) or names_people):
            raise InputError(
                f'{path} is limited to "{name}: {value}". Export all deaths, or name the people '
                "covered as the source's `population`."
            )


def _codes(rows: pd.DataFrame, column: str) -> pd.Series:
    """A cause list has the codes in its labels. Other groupings have a column of them."""

    def read(label: str) -> str:
        codes = label.rpartition("(")[2].rstrip(")").replace("*", "")
        try:
            icd.parse(codes, "icd10")
        except ValueError:
            raise ValueError("names no ICD-10 codes") from None
        return codes

    texts = rows[column if "Cause List" in column else f"{column} Code"]
    return texts.map(labels.parse_each(texts, read, "Export only the neoplasms."))


def _with_hidden_rows(
    rows: pd.DataFrame, columns: dict[str, str], query: dict[str, str]
) -> pd.DataFrame:
    """A hidden row is a zero only if suppressed rows are shown."""
    names = list(columns.values())
    grid = pd.MultiIndex.from_product([rows[name].unique() for name in names], names=names)
    hidden = grid[~grid.isin(pd.MultiIndex.from_frame(rows[names]))].to_frame(index=False)
    hidden["Deaths"] = "0" if query.get("Show Suppressed") == "True" else "Suppressed"
    whole = pd.concat([rows, hidden.set_axis(hidden.index + rows.index.max() + 1)]).fillna("")
    whole.attrs = rows.attrs
    return whole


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
