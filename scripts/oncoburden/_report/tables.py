"""A table as it is printed, and the spreadsheets that hold such tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

SIMULATED = "SIMULATED DATA: these numbers describe no real place."

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_LONGEST_SHEET_NAME = 31
# A workbook must say when it was made. With a fixed date, the same tables give the same bytes.
_NO_DATE = datetime(1980, 1, 1)


@dataclass(frozen=True)
class PrintedRow:
    cells: list[str]
    depth: int = 0
    strong: bool = False


@dataclass(frozen=True)
class PrintedTable:
    name: str
    title: str
    columns: list[tuple[str, str]]
    """The heading that a column shares with its neighbours, or "", and its own."""
    rows: list[PrintedRow]
    note: str = ""
    is_prose: bool = False
    kind: str = field(default="table", init=False)

    @classmethod
    def of(cls, name: str, title: str, texts: pd.DataFrame, note: str = "") -> "PrintedTable":
        rows = [PrintedRow(list(map(str, cells))) for cells in texts.itertuples(index=False)]
        return cls(name, title, [("", str(column)) for column in texts], rows, note, is_prose=True)

    @classmethod
    def restored(cls, stored: Mapping[str, Any]) -> "PrintedTable":
        plain = {key: stored[key] for key in ("name", "title", "note", "is_prose")}
        rows = [PrintedRow(**row) for row in stored["rows"]]
        return cls(columns=[tuple(pair) for pair in stored["columns"]], rows=rows, **plain)

    @property
    def spans(self) -> list[tuple[str, int]]:
        """The shared headings and their widths, if there are any."""
        shared = [heading for heading, _ in self.columns]
        return [(heading, len(list(run))) for heading, run in groupby(shared)] * any(shared)

    def frame(self) -> pd.DataFrame:
        headings = [": ".join(filter(None, pair)) for pair in self.columns]
        return pd.DataFrame([row.cells for row in self.rows], columns=headings)


def inert(text: Any) -> Any:
    """A spreadsheet that opens a CSV would run text such as =1+1, unless an apostrophe leads."""
    is_formula = isinstance(text, str) and text.lstrip(" ").startswith(_STARTS_A_FORMULA)
    return f"'{text}" if is_formula else text


def write_csv(table: pd.DataFrame, path: Path, simulated: bool) -> None:
    safe = table.rename(columns=inert)
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].map(inert)
    stamped = safe.assign(simulated=True) if simulated else safe
    # The byte-order mark makes Excel read accents and dashes as UTF-8.
    stamped.to_csv(path, index=False, float_format="%.7g", encoding="utf-8-sig")


def write_workbook(tables: Sequence[tuple[str, PrintedTable]], path: Path, simulated: bool) -> None:
    """A sheet for each table, under the name of its part. Every cell is written as text."""
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        book.set_properties({"created": _NO_DATE})
        bold = book.add_format({"bold": True})
        head = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
        labels = {
            (depth, strong): book.add_format({"indent": depth, "bold": strong})
            for depth in range(6)
            for strong in (False, True)
        }
        contents = book.add_worksheet("Contents")
        contents.set_column(0, 0, 34)
        contents.write_string(0, 0, SIMULATED if simulated else "Tables", bold)
        for number, (part, table) in enumerate(tables, start=1):
            lead = f"{number} {part}"[: _LONGEST_SHEET_NAME - len(table.name) - 1]
            sheet = book.add_worksheet(f"{lead} {table.name}")
            contents.write_url(number, 0, f"internal:'{sheet.name}'!A1", string=sheet.name)
            contents.write_string(number, 1, table.title)
            sheet.set_column(0, 0, 40)
            sheet.set_column(1, len(table.columns), 32)
            sheet.freeze_panes(4, 1)
            sheet.write_string(0, 0, table.title, bold)
            sheet.write_string(1, 0, f"{SIMULATED * simulated} {table.note}".strip())
            for column, heading in enumerate(table.frame()):
                sheet.write_string(3, column, heading, head)
            for line, row in enumerate(table.rows, start=4):
                sheet.write_string(line, 0, row.cells[0], labels[min(row.depth, 5), row.strong])
                for column, text in enumerate(row.cells[1:], start=1):
                    sheet.write_string(line, column, text)
