"""Reading a table in PC-Axis, in the file's main language."""

import re

from oncoburden._core.errors import InputError
from oncoburden._sources.cubes import Dimension, write_cube
from oncoburden._sources.typed_cells import CsvWriter

_QUOTED_OR_DATA = re.compile(r'"[^"]*"|(?<![\w-])(DATA\s*=)')
_CONTINUED = re.compile(r'"[ \t]*\n\s*"')
_VALUE = re.compile(r'"[^"]*"|[^\s,;"]+')
_NIL = "-"


def code_page(start: bytes) -> str:
    """Find the encoding that the file states. The format's own is that of Western Windows."""
    stated = re.search(rb'CODEPAGE\s*=\s*"([\w-]+)"', start)
    return stated[1].decode() if stated else "cp1252"


def write_pc_axis(text: str, out: CsvWriter) -> None:
    """Write a long table. Marks such as `..` are kept, but for `-`, which the format makes nil."""
    mark = next((match for match in _QUOTED_OR_DATA.finditer(text) if match[1]), None)
    if mark is None:
        raise InputError(f"{out.name} is PC-Axis without its DATA. Export it again.")
    data = text[mark.end() :].rstrip("\x1a \t\n")
    dimensions = _dimensions(out.name, text[: mark.start()])
    if not data.endswith(";"):
        raise InputError(f"{out.name} is cut short: its DATA do not end in ;. Export it again.")
    write_cube(dimensions, [_spelled(value, out) for value in _VALUE.findall(data)], out)


def _dimensions(name: str, keywords: str) -> list[Dimension]:
    # Not pyaxis.parse, which takes an address or a path, and does not count the values.
    from pyaxis.data_processing import get_dimensions
    from pyaxis.helpers_string import split_ignore_quotation_marks
    from pyaxis.metadata_processing import metadata_split_to_dict

    # pyaxis would take the lines of a long label for several labels.
    keywords = _CONTINUED.sub("", keywords).replace("\n", " ")
    entries = [own.strip() for own in split_ignore_quotation_marks(keywords, ";", final=True)]
    if any(entry.startswith("KEYS") for entry in entries):
        raise InputError(f"{name} lists its rows by KEYS. Save it without them, or as CSV.")
    try:
        needed = [own for own in entries if re.match(r"(STUB|HEADING|VALUES|CODES)\s*[=(]", own)]
        metadata = metadata_split_to_dict([re.sub(r'(?<=[=,])\s*""', '"?"', own) for own in needed])
        dimensions = [
            Dimension(own, labels, metadata.get(f"CODES({own})", labels))
            for own, labels in zip(*get_dimensions(metadata), strict=True)
        ]
    except (KeyError, ValueError):
        dimensions = []
    if not dimensions or any(len(own.codes) != len(own.labels) for own in dimensions):
        raise InputError(
            f"{name} lacks the VALUES or CODES of a variable in its STUB or HEADING. "
            "Export it again, or as CSV."
        )
    return dimensions


def _spelled(value: str, out: CsvWriter) -> str:
    value = value.strip('" ')
    if re.fullmatch(r"-?\d*\.\d+", value):
        return out.text(float(value))
    return "0" if value == _NIL else value
