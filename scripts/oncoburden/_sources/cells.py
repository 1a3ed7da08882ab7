"""The last steps of every reader of counts: numbering reports and checking cells."""

from collections.abc import Callable, Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.errors import InputError
from oncoburden._core.grid import OPEN_END, UNKNOWN_AGE, age_label
from oncoburden._sources.labels import AGE, PERIOD

_SERIES = ["report", "sex", "code"]
_REMEDY = "Remove one, or select the rows to read."
_USUAL = {"population": "", "part_of": "", "subgroup": False, "nested": True, "scope": ""}

Span = tuple[int, int]


def number_reports(rows: pd.DataFrame, keys: list[str]) -> tuple[pd.DataFrame, pd.Series]:
    """The distinct `keys` in sorted order, and the position of each row's among them."""
    groups = rows.groupby(keys, observed=True)
    return groups.size().index.to_frame(index=False), groups.ngroup()


def ill_defined_among(codes: list[str]) -> str:
    """Present if cancers of unknown primary are counted apart from a total of all sites."""
    unknown, lung = (icd.parse(code, "icd10") for code in ("C80", "C34"))
    sets = [icd.parse(code, "icd10") for code in codes]
    return "present" if any(site & unknown and not site & lung for site in sets) else "absent"


def merge_missing_ages(cells: pd.DataFrame, missing: pd.Series, series: list[str]) -> pd.DataFrame:
    """`cells` without the `missing` ones, whose ages go to the group before them in `series`."""
    is_group = (cells["age_start"] != UNKNOWN_AGE) & (
        cells["age_end"] - cells["age_start"] < OPEN_END
    )
    groups = cells[is_group].sort_values([*series, "age_start"])
    start = groups["age_start"].mask(missing[groups.index])
    keys = [groups[key] for key in series]
    end = groups["age_end"].groupby([*keys, start.groupby(keys).ffill()]).transform("max")
    return cells.assign(age_end=end.reindex(cells.index).fillna(cells["age_end"]))[~missing].astype(
        {"age_end": "int16"}
    )


def assemble(
    reports: pd.DataFrame,
    cells: pd.DataFrame,
    person_years: pd.DataFrame | None,
    file: str | Callable[[pd.Series], str],
    constants: Mapping[str, Any],
    remedy_for_repeats: str = _REMEDY,
) -> Counts:
    """Checked `Counts`. `file` names the file of the cells, or gives it for one cell."""
    reports = reports.assign(
        **{key: value for key, value in {**_USUAL, **constants}.items() if key not in reports}
    )
    if len(cells):
        _check(reports, cells, file if callable(file) else lambda _: str(file), remedy_for_repeats)
        unknown = cells["age_start"] == UNKNOWN_AGE
        has_unknown = cells["report"].isin(cells["report"][unknown & (cells["count"] != 0)])
        cells = cells[~unknown | has_unknown]
    return Counts(reports, cells, pd.DataFrame() if person_years is None else person_years)


def _check(
    reports: pd.DataFrame,
    cells: pd.DataFrame,
    file: Callable[[pd.Series], str],
    remedy_for_repeats: str,
) -> None:
    def conflict(first: pd.Series, second: pd.Series, verb: str) -> InputError:
        report = reports.iloc[first["report"]]
        period = "-".join(dict.fromkeys(str(report[key]) for key in PERIOD))
        where = report["population"] or report["location"], period, first["sex"], first["code"]
        other = "" if file(first) == file(second) else f" of {file(first)}"
        return InputError(
            f'{file(second)}, row {second["row"]}: age "{age_label(*second[AGE])}" {verb} '
            f'"{age_label(*first[AGE])}" in row {first["row"]}{other} ({", ".join(where)}). '
            f"{remedy_for_repeats if verb == 'repeats' else _REMEDY}"
        )

    keys = cells[["report", *AGE]].assign(
        sex=pd.factorize(cells["sex"])[0], code=_code_numbers(reports, cells)
    )
    series = keys.groupby(_SERIES).ngroup().to_numpy()
    start, end = (cells[key].to_numpy(dtype=np.int64) for key in AGE)
    span = (start + 1) * (OPEN_END + 2) + end + 1
    order = np.lexsort((span, series))
    same_series = np.diff(series[order]) == 0
    for position in np.flatnonzero(same_series & (np.diff(span[order]) == 0))[:1]:
        raise conflict(cells.iloc[order[position]], cells.iloc[order[position + 1]], "repeats")
    # Millions of series share a few layouts of age groups, so one of each is examined.
    layouts = pd.Series(pd.util.hash_array(span)).groupby(series).sum()
    for example in layouts.drop_duplicates().index:
        bounds = np.searchsorted(series, [example, example + 1], sorter=order)
        members = order[bounds[0] : bounds[1]]
        spans = list(zip(start[members].tolist(), end[members].tolist(), strict=True))
        if clash := overlapping(spans):
            first, second = (cells.iloc[members[spans.index(ages)]] for ages in clash)
            raise conflict(first, second, "overlaps")


def _code_numbers(reports: pd.DataFrame, cells: pd.DataFrame) -> np.ndarray:
    """One number for all spellings of a code."""
    positions, texts = pd.factorize(cells["code"])
    coding = reports["coding"].to_numpy()[cells["report"].to_numpy()[_firsts(positions)]]
    numbers: dict[icd.CodeSet, int] = {}
    sets = [icd.parse(text, name) for text, name in zip(texts, coding, strict=True)]
    return np.array([numbers.setdefault(codes, len(numbers)) for codes in sets])[positions]


def _firsts(positions: np.ndarray) -> np.ndarray:
    return pd.Series(positions).drop_duplicates().index.to_numpy()


def overlapping(spans: list[Span]) -> tuple[Span, Span] | None:
    """Two age groups that overlap, unless one is all ages or the total of groups that fill it."""
    known = sorted(span for span in spans if span not in ((0, OPEN_END), (UNKNOWN_AGE,) * 2))
    for first, second in combinations(known, 2):
        if second[0] >= first[1]:
            continue
        outer, inner = sorted((first, second), key=lambda span: span[0] - span[1])
        parts = [span for span in known if span != outer and _contains(outer, span)]
        filled = {age for part in parts for age in range(*part)} == set(range(*outer))
        if not (_contains(outer, inner) and filled):
            return first, second
    return None


def _contains(outer: Span, inner: Span) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]
