"""Adding up the rows that differ only in what the study does not use, such as a province."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._settings.layout import Summed
from oncoburden._sources import words
from oncoburden._sources.stacked import Stacked

PART = "part"
"""The column that tells apart the rows which are to be added up."""

# A value is taken for the sum of the others if it differs from that by less than this share.
_ALIKE = 0.05
_VALUES_SHOWN = 6


def parts_of(
    table: Stacked,
    cells: pd.DataFrame,
    values: pd.Series,
    settings: Summed,
    say: Callable[[str], None],
) -> pd.Series:
    """For each of `cells`, which are the keys of `table`, the text of its part in a sum.

    The parts are the values of `sum_over`, of a column that is named as one of places, and the
    places that `labels` gives one name. A column that holds its own total is refused.
    """
    cell = cells.groupby(list(cells), dropna=False).ngroup().to_numpy()
    columns = {name: table.others[name] for name in settings.sum_over if name in table.others}
    if not pd.Series(cell).is_unique:
        for name, column in table.others.items():
            if name not in columns and is_of_places(str(name)) and _splits(cell, column):
                columns[str(name)] = column
    places = table.written["location"]
    if (merged := places != table.texts["location"]).any() and _splits(cell, places):
        columns[table.names["location"]] = places.where(merged, "")
    parts = pd.Series("", cells.index, dtype="str")
    for name, column in columns.items():
        if name not in settings.rows and (total := total_among(column, cell, values)) is not None:
            raise InputError(
                f'{table.file}, row {column.index[column == total][0]}: {name} "{total}" looks '
                "like the total of the other values, which a sum would count twice. Read it alone "
                f'with `rows: {{{name}: "{total}"}}`, or list there the values to add up.'
            )
        say(f'The rows are added up over the values of "{name}".')
        parts += "\n" + column.array
    if not settings.add_repeats:
        _refuse_other_differences(table, pd.DataFrame({"cell": cell, PART: parts.array}))
    return parts


def is_of_places(column: str) -> bool:
    """Whether a column's name says that it holds places."""
    return words.mentions(column, words.PLACE)


def total_among(column: pd.Series, cell: np.ndarray, values: pd.Series) -> str | None:
    """The label that is called a total or, cell by cell, is the sum of two or more others.

    The name alone is not enough: Argentina's T, for a late maternal death, marks a few rows.
    """
    amounts = np.nan_to_num(values.to_numpy(float))
    sums = pd.Series(amounts).groupby(column.to_numpy()).sum()
    called = [label for label in sums.index[sums >= sums.max() / 2] if words.is_total(label)]
    if len(sums) > 1 and called:
        return str(sums[called].idxmax())
    if len(sums) < 3 or not amounts.any():
        return None
    largest = sums.idxmax()
    is_own = (column == largest).to_numpy()
    gaps = np.bincount(cell, np.where(is_own, amounts, -amounts))
    return str(largest) if np.abs(gaps).sum() < _ALIKE * amounts[is_own].sum() else None


def added_up(
    cells: pd.DataFrame, keys: Sequence[str], value: str, add_repeats: bool
) -> pd.DataFrame:
    """One row for each of `keys`, whose `value` is NaN if that of any of its parts is.

    Without `add_repeats`, the rows of a part that is given twice stay, for the caller to refuse.
    """
    if not add_repeats and (cells[PART] == "").all():
        return cells
    turn = 0 if add_repeats else cells.groupby([*keys, PART], dropna=False).cumcount()
    group = cells.assign(turn=turn).groupby([*keys, "turn"], dropna=False).ngroup()
    sums = cells[value].groupby(group).transform("sum", skipna=False)
    return cells.assign(**{value: sums})[~group.duplicated()]


def _splits(cell: np.ndarray, column: pd.Series) -> bool:
    """Whether a column tells apart any rows of one cell."""
    pairs = pd.DataFrame({"cell": cell, "value": column.array}).drop_duplicates()
    return not pairs["cell"].is_unique


def _refuse_other_differences(table: Stacked, identity: pd.DataFrame) -> None:
    """Name the column in which two rows of one cell differ, as the user must choose or add."""
    repeats = np.flatnonzero(identity.duplicated())
    if not len(repeats):
        return
    second = repeats[0]
    first = int((identity == identity.iloc[second]).all(axis="columns").to_numpy().argmax())
    differing = [name for name, own in table.others.items() if own.iloc[first] != own.iloc[second]]
    for name in sorted(differing, key=lambda name: table.others[name].nunique())[:1]:
        column, rows = table.others[name], table.others.index
        shown = ", ".join(f'"{value}"' for value in column.unique()[:_VALUES_SHOWN])
        raise InputError(
            f"{table.file}, row {rows[second]}: repeats row {rows[first]}, but for the column "
            f'"{name}" ({shown}). Choose the values to read under `rows`, or if they are parts of '
            "one whole, list the column under `sum_over`."
        )
