"""Writing cells that have types as comma-separated text, so that one reader serves all formats.

A number is written with a decimal point, and never so that it could pass for thousands: 96.125
becomes 96.1250. `numerals` relies on that.
"""

import csv
import datetime
import io
import re
from collections.abc import Iterable, Sequence
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from oncoburden._core import limits

_LIKE_THOUSANDS = r"^(-?[1-9][0-9]{0,2}\.[0-9]{3})$"


class CsvWriter:
    """Writes the table of the file `name` to `out`, a row to a line."""

    def __init__(self, name: str, out: IO[bytes]) -> None:
        self.name = name
        self.has_fractions = False
        self._out = out

    def write_rows(self, rows: Iterable[Sequence[Any]]) -> None:
        """Add rows whose cells may be of any type."""
        text = io.TextIOWrapper(self._out, "utf-8", newline="")
        csv.writer(text, lineterminator="\n").writerows(map(self.text, row) for row in rows)
        text.detach()

    def write_columns(self, names: Sequence[str], columns: Sequence[pa.Array]) -> None:
        """Add the rows of typed columns, below their names if they are the first."""
        if not self._out.tell():
            self.write_rows([names])
        table = pa.table(list(map(self.texts, columns)), list(names))
        pyarrow.csv.write_csv(table, self._out, pyarrow.csv.WriteOptions(include_header=False))
        limits.check_size(self.name, self._out.tell(), limits.UNPACKED_BYTES, "unpacks to")

    def text(self, cell: Any) -> str:
        """Spell one cell: a date as ISO's, and nothing as ""."""
        if isinstance(cell, float):
            text = f"{cell:.15g}"
            self.has_fractions |= "." in text
            return text + "0" if re.match(_LIKE_THOUSANDS, text) else text
        if isinstance(cell, datetime.date):
            return cell.isoformat()[:10]
        return "" if cell is None else " ".join(str(cell).split())

    def texts(self, column: pa.Array) -> pa.Array:
        """Spell a column as `text` spells a cell."""
        if pa.types.is_dictionary(column.type):
            column = column.dictionary_decode()
        if pa.types.is_timestamp(column.type):
            column = column.cast(pa.date32(), safe=False)
        if pa.types.is_floating(column.type):
            column = pc.if_else(pc.is_nan(column), None, column)
        texts = column.cast(pa.string())
        if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
            self.has_fractions |= bool(pc.any(pc.match_substring(texts, ".")).as_py())
            return pc.replace_substring_regex(texts, _LIKE_THOUSANDS, r"\10")
        return pc.replace_substring(pc.replace_substring(texts, "\n", " "), "\r", " ")
