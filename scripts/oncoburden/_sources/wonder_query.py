"""The query that CDC WONDER describes in the notes below an export."""

import re
from collections import deque
from pathlib import Path

from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._sources.text import open_text

ENCODING = "cp1252"
CAUSES = r"(UCD - )?(ICD-10 \d+ Cause List|ICD (Sub-)?Chapter|(Underlying )?Cause of death)"
CAUSE_LIMIT = rf"{CAUSES}|(UCD - )?ICD-10 Codes"
_MOST_NOTES = 5000
_LEADING_CODES = re.compile(r"\*?[A-Z]\d\d[\d.]*(\s*-\s*\*?[A-Z]\d\d[\d.]*)?(?=\s*(\(|$))")


def read_query(path: str | Path, encoding: str | None) -> dict[str, str]:
    """Read the dataset and the query's parameters, whose long lines WONDER wraps."""
    with open_text(path, encoding, usual_encoding=ENCODING) as text:
        lines = [line.strip().strip('",\t') for line in deque(text, _MOST_NOTES)]
    query: dict[str, str] = {}
    name = ""
    for line in lines[lines.index("---") + 1 :] if "---" in lines else []:
        if line == "---":
            break
        is_open = bool(name) and query[name].count("(") > query[name].count(")")
        match = re.fullmatch(r"([A-Z0-9][^:;()]*): ?(.*)", line)
        if match and not (is_open and re.fullmatch(CAUSE_LIMIT, name) and match[1] != "Group By"):
            name, query[match[1]] = match[1], match[2]
        elif name:
            query[name] += f" {line}"
    query.pop("Query Parameters", None)
    return query


def codes_in_label(label: str) -> str:
    """Take the codes from `C34 (Bronchus and lung)` or from `Leukemia (C91-C95)`."""
    leading = _LEADING_CODES.match(label)
    codes = re.sub(r"[*\s]", "", leading[0] if leading else label.rpartition("(")[2].rstrip(")"))
    try:
        icd.parse(codes, "icd10")
    except ValueError:
        raise ValueError("names no ICD-10 codes") from None
    return codes


def cause_limit(path: Path, query: dict[str, str]) -> icd.CodeSet | None:
    """Find the underlying causes to which the query is limited, if it is."""
    limit = None
    for name, value in query.items():
        if not re.fullmatch(CAUSE_LIMIT, name) or value.startswith("*All*"):
            continue
        codes = 0
        for item in _items(value):
            try:
                codes |= icd.parse(codes_in_label(item), "icd10")
            except ValueError:
                raise InputError(
                    f'{path} is limited by {name} to "{item}", which names no ICD-10 codes. '
                    "Choose the causes by their ICD-10 codes, and export it again."
                ) from None
        limit = codes if limit is None else limit & codes
    return limit


def _items(value: str) -> list[str]:
    """Split a list at the semicolons that are outside brackets."""
    items = [""]
    for part in value.split(";"):
        items[-1] += part
        if items[-1].count("(") <= items[-1].count(")"):
            items.append("")
    return [item.strip() for item in items if item.strip()]
