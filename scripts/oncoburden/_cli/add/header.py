"""Where the header of a table stands, and how many rows it has."""

from collections import Counter

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._core.errors import InputError
from oncoburden._sources.header_rows import joined_names

_MOST_ROWS = 3
# What a cell of a header may have and no number has: a word, a group of ages, an initial of a sex.
_OF_A_LABEL = r"[^\W\d]{2}|\d[-+~]|^[MFT]$|[^\x00-\u2fff]"


def header_of(grid: pd.DataFrame) -> tuple[int, int]:
    """Find the position of the header's first row among a file's first rows, and its height."""
    first = last = _first_full_row(grid)
    below = grid.iloc[first + 1 :]
    is_value = below.apply(vocabulary.is_number_or_mark)
    of_numbers = 2 * (is_value & (below != "")).sum() > (below != "").sum()
    while last - first + 1 < _MOST_ROWS and _goes_on_below(grid, first, last, of_numbers):
        last += 1
    while last - first + 1 < _MOST_ROWS and _goes_on_above(grid, first, last):
        first -= 1
    return first, last - first + 1


def _first_full_row(grid: pd.DataFrame) -> int:
    """Pass over the titles, which fill few of the cells that most rows fill."""
    widths = (grid != "").sum(axis="columns").tolist()
    times = Counter(width for width in widths if width > 1)
    usual = max(times, key=lambda width: (times[width], width), default=0)
    for row, width in enumerate(widths[:-1]):
        # Years may stand over the numbers with nothing over the labels.
        is_of_years = grid.iloc[row].str.fullmatch(r"|(?:19|20)\d\d").all() and grid.iat[row, -1]
        if (width > 1 and 2 * width > usual) or (is_of_years and usual):
            return row
    raise InputError(
        f"{grid.attrs['file']}: no table was found in it. Check that it is the right file."
    )


def _goes_on_below(grid: pd.DataFrame, first: int, last: int, of_numbers: pd.Series) -> bool:
    """Tell whether the next row names the columns of numbers, and has no labels of its own."""
    if last + 2 >= len(grid) or not of_numbers.any():
        return False
    row = grid.iloc[last + 1]
    has_words = row[of_numbers & ~vocabulary.is_number_or_mark(row)].str.contains(_OF_A_LABEL)
    names = _names_in_use(grid, first, last)
    is_needed = len(set(names)) < len(names) or sum(n.startswith("column ") for n in names) > 1
    has_no_label = ((row == "") | (row == grid.iloc[last]))[~of_numbers].all()
    is_all_words = 2 * has_words.sum() > of_numbers.sum()
    if is_all_words and is_needed:
        return True
    return bool(has_no_label and (row != "").sum() > 1 and (has_words.any() or is_needed))


def _goes_on_above(grid: pd.DataFrame, first: int, last: int) -> bool:
    """Tell whether the row above names a column that has no name yet, or two that share one."""
    if not first or not (is_filled := grid.iloc[first - 1] != "").iloc[1:].any():
        return False
    is_nameless = (grid.iloc[first : last + 1] == "").all()
    names = _names_in_use(grid, first, last)
    return bool((is_filled & is_nameless).any()) or len(set(names)) < len(names)


def _names_in_use(grid: pd.DataFrame, first: int, last: int) -> list[str]:
    """Name the columns that hold anything, as a header from `first` to `last` would."""
    names = joined_names(grid.iloc[first : last + 1])
    is_used = (grid.iloc[last + 1 :] != "").any()
    return [name for name, used in zip(names, is_used, strict=True) if used]
