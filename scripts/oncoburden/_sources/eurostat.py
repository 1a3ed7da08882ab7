"""Reading Eurostat's bulk TSV, whose first column holds all dimensions but one."""

import re
from collections.abc import Iterable, Iterator

from oncoburden._core.errors import InputError
from oncoburden._sources.typed_cells import CsvWriter

_FLAGGED = re.compile(r"(:|-?\d+(\.\d+)?) *([A-Za-z@|]*)")


def write_eurostat(lines: Iterable[str], out: CsvWriter) -> None:
    """Write a column for each dimension and period, without the flags that follow the values."""
    out.write_rows(_rows(lines, out.name))


def _rows(lines: Iterable[str], name: str) -> Iterator[list[str | float]]:
    shape = None
    for number, line in enumerate(lines, start=1):
        keys, *values = (cell.strip() for cell in line.rstrip().split("\t"))
        if not keys and not values:
            yield []
        elif shape is None:
            names = keys.partition("\\")[0].split(",")
            shape = len(names), len(values)
            yield [*names, *values]
        elif (keys.count(",") + 1, len(values)) != shape:
            raise InputError(
                f"{name}, row {number}: the header has {shape[0]} dimensions and {shape[1]} "
                "periods, and this row has not. Download the file again."
            )
        else:
            yield [*keys.split(","), *map(_value, values)]


def _value(cell: str) -> str | float:
    match = _FLAGGED.fullmatch(cell)
    if not match:
        return cell
    if match[1] != ":":
        return float(match[1]) if match[2] else match[1]
    # A confidential count exists, and so is more than a gap.
    return ": c" if "c" in match[3].lower() else ""
