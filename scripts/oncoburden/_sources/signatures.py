"""Telling a file's format and encoding from its first bytes."""

import codecs
import re
from enum import StrEnum

START_BYTES = 1 << 14
"""As many as are needed."""


class Format(StrEnum):
    TEXT = "text"
    ZIP = "zip"
    """An archive, or an xlsx or ods workbook."""
    GZIP = "gzip"
    XLS = "xls"
    PARQUET = "Parquet"
    STATA = "Stata"
    SPSS = "SPSS"
    SAS = "SAS"
    SAS_TRANSPORT = "SAS transport"
    JSON = "JSON-stat"
    PC_AXIS = "PC-Axis"
    EUROSTAT = "Eurostat TSV"
    HTML = "a web page"
    XML = "XML"


_BINARY = {
    Format.ZIP: rb"PK\x03\x04",
    Format.GZIP: rb"\x1f\x8b",
    Format.XLS: rb"\xd0\xcf\x11\xe0",
    Format.PARQUET: rb"PAR1\x15",
    # Before release 13: the version, the byte order and the type of file.
    Format.STATA: rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    Format.SPSS: rb"\$FL[23]",
    Format.SAS: rb"\x00{12}\xc2\xea\x81\x60",
    Format.SAS_TRANSPORT: rb"HEADER RECORD\*{7}LIB",
}
_TEXTUAL = {
    Format.HTML: r"(?i)(<\?xml[^>]*>\s*)?"
    r"<(!--|(!doctype\s+html|html|head|body|script|meta|table|div|h1|br)[\s/>])",
    Format.XML: r"(?s)<\?(xml|php)|<!DOCTYPE|<[A-Za-z][\w:.-]*(\s[^<>]*=|\s*/>|>.*</)",
    Format.JSON: r'\{\s*["}]|\[\s*([\[{\]]|("[^"]*"|[-\d.]+)\s*,)',
    Format.PC_AXIS: r"(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX"
    r"|SUBJECT-(AREA|CODE)|TITLE|CONTENTS|STUB|HEADING)\s*=[^;]*;",
    Format.EUROSTAT: r"\w+(,\w+)*\\\w+ *\t",
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def format_shown(start: bytes) -> Format:
    """Find the format that the first bytes show. Whatever shows none is taken for text."""
    for kind, signature in _BINARY.items():
        if re.match(signature, start):
            return kind
    text = start.decode(encoding_shown(start) or "utf-8", "replace").lstrip()
    return next((kind for kind, form in _TEXTUAL.items() if re.match(form, text)), Format.TEXT)


def encoding_shown(start: bytes) -> str | None:
    """Find the encoding that a byte-order mark, or the pattern of zeros, shows."""
    for byte_order_mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(byte_order_mark):
            return encoding
    # Digits and delimiters in unmarked UTF-16 have a zero in every other byte.
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None
