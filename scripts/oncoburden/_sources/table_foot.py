"""Telling the notes and the sum below a table from its rows."""

import re

import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._sources.delimited import DELIMITERS, NUMBER

_TOTAL = re.compile(r"(?:grand )?totals?:?|sum", re.IGNORECASE)
_NOTE = re.compile(r"#.*|```|.*[^\W\d_].*\s.*|[^\W\d_]+:", re.DOTALL)


def without_foot(
    rows: pd.DataFrame, footer: pd.Series, file: str
) -> tuple[pd.DataFrame, list[int]]:
    """Take the notes and a `Total` off the last rows of a file, and list the lines left out."""
    end, width = len(rows), len(rows.columns)
    while end and width > 2 and _is_note(rows.iloc[end - 1].tolist()):
        end -= 1
    for line, note in [*rows.iloc[end:, 0].items(), *footer.items()]:
        if width > 2 and _is_a_row_in_one_cell(note, width):
            raise InputError(
                f'{file}, row {line}: "{note[:60]}" is a whole row in one cell. Separate its '
                "cells as in the rows above, or remove it."
            )
    end -= _ends_in_a_sum(rows.iloc[:end])
    return rows.iloc[:end], [*rows.index[end:].tolist(), *footer.index.tolist()]


def _is_note(cells: list[str]) -> bool:
    return not any(cells[1:]) and bool(_NOTE.fullmatch(cells[0]))


def _is_a_row_in_one_cell(note: str, width: int) -> bool:
    """Rows that were added with another delimiter, or quoted whole, are no notes."""
    return any(
        len(cells) == width
        and ":" not in cells[0]
        and any(map(NUMBER.fullmatch, cells))
        and not any(cell.startswith(" ") for cell in cells)
        for cells in map(note.split, DELIMITERS)
    )


def _ends_in_a_sum(rows: pd.DataFrame) -> bool:
    """A spreadsheet's last line, `Total`, lacks labels that every other row has."""
    if len(rows) < 3 or not _TOTAL.fullmatch(rows.iat[-1, 0]):  # type: ignore[arg-type]
        return False
    # A column of notes, as in CDC WONDER, whose reader books the total.
    if not rows.iat[-2, 0] or rows.iloc[:, 0].isin(["", "Total"]).all():
        return False
    above = rows.iloc[:-1].loc[:, rows.iloc[-1] == ""]
    return any(cells.str.contains(r"[^\W\d]{2}|^[MFmf]$").all() for _, cells in above.items())
