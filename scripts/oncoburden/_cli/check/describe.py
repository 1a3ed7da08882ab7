"""In a few lines, how a file was read and what was found in it."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from oncoburden._cli.terminal import counted, listed, spans
from oncoburden._core.counts import COUNTED, Counts
from oncoburden._core.grid import AGES, OPEN_END, SEXES, age_label
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations

Line = tuple[str, str]

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_ENCODINGS = {"utf-8-sig": "UTF-8 with a byte-order mark"}
_NAMED = ("cause", "risk", "indicator", "item", "category", "state", "procedure")
# In the tables of these readers, a sex and an age are positions in the grid.
_BY_POSITION = ("exposure", "ihme_smoking_by_age", "relative_risks")


def file_lines(file: str, facts: Mapping[str, Any]) -> Iterator[Line]:
    said = []
    if sheet := facts.get("sheet"):
        said.append(f'sheet "{sheet}"')
    elif "format" in facts:
        said.append(facts["format"])
    else:
        if encoding := facts.get("encoding"):
            said.append(_ENCODINGS.get(encoding, encoding.upper()))
        if delimiter := facts.get("delimiter"):
            said.append(f"separated by {_DELIMITERS[delimiter]}")
    if row := facts.get("header_row"):
        more = facts.get("header_rows", 1) - 1
        said.append(f"header in rows {row}-{row + more}" if more else f"header in row {row}")
    if "pieces" in facts:
        said.append(counted(sum(facts["pieces"].values()), "row"))
    yield "file", f"{file}: {', '.join(said)}" if said else file
    if below := facts.get("rows_below"):
        yield "not read", f"notes or a total below the table, in rows {spans(below)}"
    if "columns" in facts:
        yield "columns", listed(facts["columns"], 20)


def content_lines(source: Any, content: Any, account: Account) -> Iterator[Line]:
    match content:
        case Counts():
            yield from _of_counts(source, content, account)
        case Locations():
            yield from place_lines(content)
        case xr.DataArray() | xr.Dataset():
            yield from _of_array(source.role, content)
        case pd.DataFrame() | pd.Series():
            yield from _of_table(source.reader, content.reset_index())
    attrs = getattr(content, "attrs", {})
    if outside := attrs.get("outside"):
        yield "note", outside
    if unknown := attrs.get("unknown"):
        yield "note", f"Not read, unless named in its `causes`: {listed(unknown)}."


def place_lines(locations: Locations) -> Iterator[Line]:
    for label, which in (("countries", locations.is_country), ("units", ~locations.is_country)):
        if which.any():
            yield label, _distinct(locations.table["name"][which])


def _of_counts(source: Any, counts: Counts, account: Account) -> Iterator[Line]:
    reports, cells = counts.reports, counts.cells
    if columns := getattr(source, "columns", None):
        roles = columns.model_dump(exclude_none=True)
        yield "read as", ", ".join(f'{role} = "{name}"' for role, name in roles.items())
    yield from _of_table("", reports[["location", "year_start", "year_end"]])
    if (local := reports["population"][reports["population"] != ""]).size:
        yield "registries", _distinct(local)
    yield from _of_table("", cells[["sex", "age_start", "age_end"]])
    if len(cells):
        yield "codes", _distinct(cells["code"])
    if withheld := cells["count"].isna().sum():
        yield "no count", f"in {counted(withheld, 'cell')}, withheld or blank"
    for entry in account.entries:
        drops = "".join(f"; {count:,.0f} left out: {why}" for why, count in entry.drops.items())
        noun = COUNTED[entry.measure]
        yield "sum", f"{entry.count_in:,.0f} {noun}, counting any rows of totals{drops}"


def _of_array(role: str, content: xr.DataArray | xr.Dataset) -> Iterator[Line]:
    if isinstance(content, xr.Dataset):
        yield "values", listed(content.data_vars, 20)
        content = content.to_dataarray()
    given = content.notnull()
    found = {
        dim: content[dim][given.any([other for other in content.dims if other != dim])].to_numpy()
        for dim in ("location", "year", "sex", "age")
        if dim in content.coords and dim in content.dims
    }
    if "location" in found:
        yield "places", _distinct(found["location"])
    if "year" in found:
        yield "years", spans(found["year"]) or "none of the study's"
    if "age" in found and len(starts := found["age"]):
        yield "ages", _ages(zip(starts, [*starts[1:], OPEN_END], strict=True))
    if role == "population" and given.any():
        last = found["year"].max()
        yield (
            "sum",
            f"{float(content.sel(year=last).sum()):,.0f} people in {last}, over these places",
        )
    elif role != "covariates" and given.any():
        yield "values", f"from {float(content.min()):.4g} to {float(content.max()):.4g}"


def _of_table(reader: str, table: pd.DataFrame) -> Iterator[Line]:
    if table.empty:
        return
    if "location" in table:
        places = table["location"][table["location"] != ""]
        yield "places", _distinct(places) if len(places) else "none of the study's"
    if "year_start" in table:
        periods = table[["year_start", "year_end"]].dropna().drop_duplicates().astype(int)
        years = [year for first, last in periods.to_numpy() for year in range(first, last + 1)]
        has_periods = (periods["year_start"] != periods["year_end"]).any()
        yield "years", spans(years) + ", in periods" * bool(has_periods)
    elif "year" in table and (table["year"] > 0).any():
        yield "years", spans(table["year"][table["year"] > 0].unique())
    if "sex" in table:
        sexes = table["sex"].unique()
        yield "sexes", listed(SEXES[sex] if reader in _BY_POSITION else sex for sex in sexes)
    if "age_start" in table:
        groups = table[["age_start", "age_end"]].drop_duplicates().astype(int)
        yield "ages", _ages(groups.itertuples(index=False))
    elif "age" in table and reader in _BY_POSITION:
        ends = [*AGES[1:], OPEN_END]
        yield "ages", _ages((AGES[at], ends[at]) for at in table["age"].unique())
    elif "age" in table:
        yield "ages", _distinct(table["age"])
    for name in _NAMED:
        if name in table and (table[name] != "").any():
            yield name, _distinct(table[name])
    for name in ("survival", "value", "rr", "rate", "life_expectancy", "count", "cases"):
        if name in table and table[name].notna().any():
            yield "values", f"{name} from {table[name].min():.4g} to {table[name].max():.4g}"
            break


def _ages(groups: Any) -> str:
    """A run of groups of one width is shortened to its ends."""
    runs: list[list[tuple[int, int]]] = []
    for start, end in sorted((int(start), int(end)) for start, end in groups):
        last = runs[-1][-1] if runs else None
        if last and last[1] == start and last[1] - last[0] == end - start:
            runs[-1].append((start, end))
        else:
            runs.append([(start, end)])
    labels = [[age_label(*group) for group in run] for run in runs]
    return listed(
        (f"{run[0]}, {run[1]} ... {run[-1]}" if len(run) > 3 else ", ".join(run) for run in labels),
        16,
        ", ",
    )


def _distinct(labels: Any) -> str:
    return listed(pd.Series(labels).unique(), 10)
