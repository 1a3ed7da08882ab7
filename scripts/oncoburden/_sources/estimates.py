"""What tables of finished estimates share: optional columns, row filters, strata and limits."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, AGES, SEXES, age_label
from oncoburden._sources import labels
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import column_key, numbers, read_rows, require_columns

GAPS = ("", "NA", "N/A", "n/a", "NaN", "nan", "#N/A", "NULL", "null", ".", "..")

_ENDS = ("lower", "upper")
_ALL_AGES = ("all-age", "age-standardised", "age-standardized")


def selected_rows(folder: Path, source: Any, named: Sequence[str]) -> pd.DataFrame:
    """The rows that match the source's `rows`. The columns in `named` must exist."""
    wanted = dict.fromkeys([*named, *source.rows])
    rows = read_rows(folder / source.path, source.encoding, columns=wanted)
    for column, values in source.rows.items():
        found = rows[column].map({cell: labels.plain(cell) for cell in rows[column].unique()})
        for value in values:
            if labels.plain(value) not in set(found):
                raise InputError(
                    f'{rows.attrs["file"]}: no row has {column} "{value}". It has '
                    f"{', '.join(rows[column].unique()[:20])}. Correct the source's `rows`."
                )
        rows = rows[found.isin([labels.plain(value) for value in values])]
    return rows


def optional_columns(rows: pd.DataFrame, columns: Mapping[str, Any]) -> dict[str, pd.Series]:
    """By role: the column that the settings name or, failing that, one with the role's name."""
    present = set(map(column_key, rows))
    taken = {column_key(name) for name in columns.values() if isinstance(name, str)}
    names = {
        role: name or role
        for role, name in columns.items()
        if isinstance(name, str) or (name is None and column_key(role) in present - taken)
    }
    return {role: require_columns(rows, [name])[name] for role, name in names.items()}


def column_numbers(rows: pd.DataFrame, column: pd.Series, **limits: Any) -> pd.Series:
    """NaN in gaps."""
    name = str(column.name)
    return numbers(require_columns(rows, [name]), name, missing=GAPS, **limits)


def interval(rows: pd.DataFrame, found: Mapping[str, pd.Series], value: pd.Series) -> pd.DataFrame:
    """`lower` and `upper`, NaN in a row that has neither."""
    ends = {end: found[end] for end in _ENDS if end in found}
    return checked_limits(ends, {end: column_numbers(rows, ends[end]) for end in ends}, value)


def checked_limits(
    texts: Mapping[str, pd.Series], limits: Mapping[str, pd.Series], value: pd.Series
) -> pd.DataFrame:
    """As `interval`, from the texts and numbers of those of the two columns that a file has."""
    if not limits:
        return pd.DataFrame(np.nan, value.index, list(_ENDS))
    if len(limits) == 1:
        raise InputError(
            f"{value.attrs['file']}: only one of the columns lower and upper was found. Name both "
            "in the source's `columns`."
        )
    for end, other in _ENDS, _ENDS[::-1]:
        alone = limits[end].notna() & limits[other].isna()
        refuse(texts[end], alone, f"has no {other} limit beside it. Give both or neither.")
    refuse(texts["lower"], limits["lower"] > value, f"is above {value.name}. Correct it.")
    refuse(texts["upper"], limits["upper"] < value, f"is below {value.name}. Correct it.")
    return pd.DataFrame({end: limits[end].to_numpy() for end in _ENDS}, value.index)


def strata(
    rows: pd.DataFrame,
    found: Mapping[str, pd.Series],
    remedy: Callable[[str], str] = lambda key: "Correct it.",
) -> pd.DataFrame:
    """Each row's `sex`, `age_start` and `age_end`."""
    table = pd.DataFrame({"sex": "both", "age_start": 0, "age_end": labels.ALL_AGES[1]}, rows.index)
    if "sex" in found:
        table["sex"] = labels.sexes(found["sex"], remedy("sex")).array
        refuse(found["sex"], table["sex"] == "unknown", "is not male, female or both.")
    if "age" in found:
        ages = found["age"]
        spans = labels.ages(ages.mask(ages.map(labels.plain).isin(_ALL_AGES), "all"), remedy("age"))
        table = table.assign(**{key: spans[key].array for key in labels.AGE})
        is_narrow = table["age_end"] - table["age_start"] < AGE_WIDTH
        complaint = "is not an age group of five years or more, such as 30-34 or 15+. Regroup it."
        refuse(ages, is_narrow & ~table["age_end"].between(1, AGE_WIDTH), complaint)
    return table


def spread(cells: pd.DataFrame, keys: list[str], rows: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """For each of `keys`, sex and age group, the narrowest cell that holds the group's middle.

    `cells` has the columns of `strata`, and the index of `rows`. The result has `sex` and `age` as
    positions in the grid, and the `row` that each came from.
    """
    cells = cells.rename_axis("row").reset_index()
    same = [*keys, "sex", *labels.AGE]
    first = cells.groupby(same)["row"].transform("first")
    for at in cells.index[cells.duplicated(same)][:1]:
        cell = cells.loc[at]
        what = ", ".join(map(str, [*cell[keys], cell["sex"], age_label(*cell[labels.AGE])]))
        raise fault(
            rows,
            cell["row"],
            f"repeats row {first[at]} ({what}). Remove one, pick the rows to read with the "
            "source's `rows`, or name the column that tells them apart in its `columns`.",
        )
    middles = np.array(AGES) + AGE_WIDTH / 2
    start, end = (cells[key].to_numpy()[:, None, None] for key in labels.AGE)
    has_sex = np.column_stack([cells["sex"].isin([sex, "both"]) for sex in SEXES])
    at, sex, age = np.nonzero(has_sex[..., None] & (start <= middles) & (middles < end))
    ranked = cells.assign(is_both=cells["sex"] == "both", width=(end - start).ravel())
    ranked = ranked.iloc[at].assign(sex=sex, age=age).sort_values(["width", "is_both", "age_start"])
    return ranked.drop_duplicates([*keys, "sex", "age"]).drop(columns=["is_both", "width"])
