"""Adding up the rows that differ only in what the study does not use, such as a province."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.locations import Locations
from oncoburden._settings.layout import STAR, Summed
from oncoburden._sources import words
from oncoburden._sources.places import resolve_places
from oncoburden._sources.stacked import Stacked
from oncoburden._sources.wide_columns import given_meanings

PART = "part"
"""The column that tells apart the rows which are to be added up."""

# A value is taken for the sum of the others if it differs from that by less than this share.
_ALIKE, _ALIKE_BY_LEVELS = 0.05, 0.005
_LEVELS = (1, 2, 3)
_VALUES_SHOWN, _PLACES_SHOWN = 6, 40
_BEFORE_NAME, _BEFORE_VALUE = "\x1e", "\x1f"


def parts_of(table: Stacked, cells: pd.DataFrame, values: pd.Series, settings: Summed) -> pd.Series:
    """For each of `cells`, which are the keys of one file's `table`, its part in a sum.

    The parts are the values of `sum_over`, of a column that is named as one of places, and the
    places that `labels` gives one name. `check_parts` judges them, with those of other files.
    """
    cell = cells.groupby(list(cells), dropna=False).ngroup().to_numpy()
    columns = {name: table.others[name] for name in settings.sum_over if name in table.others}
    for name, column in () if pd.Series(cell).is_unique else table.others.items():
        if name in columns or not _splits(cell, column):
            continue
        if is_of_places(str(name)):
            columns[str(name)] = column
        elif settings.add_repeats and (total := total_among(column, cell, values)) is not None:
            raise _total_among_parts(table.file, column.index[column == total][0], str(name), total)
    if given := given_meanings(settings, "location"):
        places = table.written["location"]
        is_merged = places.map(words.plain).isin(given) | (STAR in given)
        columns[table.names["location"]] = places.where(is_merged, "")
    parts = pd.Series("", cells.index, dtype="str")
    for name, column in columns.items():
        parts += f"{_BEFORE_NAME}{name}{_BEFORE_VALUE}" + column.array
    if not settings.add_repeats:
        _refuse_other_differences(table, pd.DataFrame({"cell": cell, PART: parts.array}))
    return parts


def check_parts(
    cells: pd.DataFrame, keys: Sequence[str], value: str, settings: Summed, locations: Locations
) -> Iterator[tuple[str, bool]]:
    """Refuse parts of which one is a total. Yields what is added, and whether that is a guess.

    `cells` have `keys`, `location`, `value`, `PART`, `file` and `row`.
    """
    if (cells[PART] == "").all():
        return
    cell = cells.groupby(list(keys), dropna=False).ngroup()
    for name, column in _columns_of(cells[PART]).items():
        is_summed = (column.groupby(cell.to_numpy()).transform("nunique") > 1).to_numpy()
        if not is_summed.any():
            continue
        own, labels = cells[is_summed], column[is_summed]
        total = _own_place(labels, own["location"], locations)
        total = total or total_among(labels, cell[is_summed].to_numpy(), own[value])
        # To list a value under `rows` says that it is a part, unless its name says otherwise.
        if total is not None and (name not in settings.rows or words.is_total(total)):
            first = own[(labels == total).to_numpy()].iloc[0]
            raise _total_among_parts(first["file"], first["row"], str(name), total)
        said = f'The rows are added up over the values of "{name}"'
        is_named = name in (*settings.sum_over, *settings.rows, *settings.named_columns().values())
        shown = ", ".join(sorted(labels.unique())[:_PLACES_SHOWN])
        doubt = f" ({shown}). That is wrong if one holds another. If not, list it in `sum_over`"
        yield f"{said}{'' if is_named else doubt}.", not is_named


def lacking_part(
    cells: pd.DataFrame, whole: Sequence[str], keys: Sequence[str]
) -> pd.Series | None:
    """A row whose `keys` another part of its `whole` lacks, with that part as `PART`."""
    parts, own = (cells.groupby(list(by))[PART].transform("nunique") for by in (whole, keys))
    for _, cell in cells[(own < parts).to_numpy()].head(1).iterrows():
        found = [
            set(cells[PART][(cells[list(by)] == cell[list(by)]).all(axis=1)])
            for by in (whole, keys)
        ]
        named = _columns_of(pd.Series([min(found[0] - found[1])])).iloc[0]
        cell[PART] = ", ".join(f'{name} "{label}"' for name, label in named.items())
        return cell
    return None


def _columns_of(parts: pd.Series) -> pd.DataFrame:
    """The reverse of `parts_of`: by column, the label of each part."""
    positions, distinct = pd.factorize(parts)
    pairs = [
        [item.split(_BEFORE_VALUE) for item in text.split(_BEFORE_NAME)[1:]] for text in distinct
    ]
    return pd.DataFrame(map(dict, pairs), dtype="str").fillna("").iloc[positions]


def _own_place(labels: pd.Series, location: pd.Series, locations: Locations) -> str | None:
    """The label that names the very location which its rows are to be added up for."""
    distinct = pd.DataFrame({"label": labels.array, "location": location.array}).drop_duplicates()
    is_own = (resolve_places(distinct["label"], locations) == distinct["location"]) & (
        distinct["location"] != ""
    )
    return next(iter(distinct["label"][is_own]), None)


def _total_among_parts(file: str, row: int, name: str, total: str) -> InputError:
    return InputError(
        f'{file}, row {row}: {name} "{total}" looks like the total of the other values, which a '
        "sum would count twice. Under `rows`, choose that value alone, or only the values to add."
    )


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
    own, others = (np.bincount(cell, amounts * which) for which in (is_own, ~is_own))
    # Regions may stand beside their provinces. Many equal parts are no sign of that.
    levels = [n for n in _LEVELS if n == 1 or sums.max() > (1 + _ALIKE) * sums.nlargest(2).iloc[1]]
    gaps = [np.abs(own - others / n).sum() / own.sum() for n in levels]
    is_total = gaps[0] < _ALIKE or min(gaps) < _ALIKE_BY_LEVELS
    return str(largest) if is_total else None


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
