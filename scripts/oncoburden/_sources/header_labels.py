"""The labels that stand in the header of a wide table, or in the name of its file or sheet."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from pathlib import Path

from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._sources import words
from oncoburden._sources.header_rows import BETWEEN_ROWS

Knows = Callable[[str, str], bool]
"""Whether a label has a meaning as a key's."""

_GAP = re.compile(r"[\s_/,;:.-]+|(?<=[^\W\d])(?=\d)|(?<=[年歳岁上満下])|(?<=[a-z])(?=[A-Z])")
_PERIOD = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:[-_–]((?:19|20)?\d\d))?(?!\d)")
_SHORT_YEAR = re.compile(r"(?<!\d)\d\d(?!\d)")
_REVISION = re.compile(r"(?i)(?:icd|cie|cid|cim)[-_ ]?1[01]|(?<![a-z])c\d\d")
# Two digits from here on are a year of the last century.
_LAST_CENTURY = 50


def split_header(text: str, keys: Sequence[str], knows: Knows) -> dict[str, str] | None:
    """By key, its part of a header such as `2019 | Male`. None unless just one way makes sense."""
    rows = text.split(BETWEEN_ROWS)
    cuts = [rows] if len(rows) == len(keys) else [*_cuts(" ".join(rows), len(keys))]
    ways = [
        dict(zip(order, parts, strict=True))
        for parts in cuts
        for order in permutations(keys)
        if all(map(knows, order, parts))
    ]
    if not ways and all(knows(key, text) for key in keys):  # A column of totals over all of them.
        return dict.fromkeys(keys, text)
    # Where a word such as `Age` can go with either part, the parts are the same without it.
    is_settled = len({tuple(re.findall(r"\d+", way[key])) for way in ways for key in keys[:1]}) == 1
    return ways[0] if is_settled else None


def _cuts(text: str, count: int) -> Iterator[list[str]]:
    if count == 1:
        yield [text]
        return
    for gap in _GAP.finditer(text):
        if gap.start() > 0 and gap.end() < len(text):
            yield from (
                [text[: gap.start()], *rest] for rest in _cuts(text[gap.end() :], count - 1)
            )


def from_name(key: str, path: str | Path) -> str:
    """The year, sex or location in the name of a table's sheet or, failing that, of its file."""
    if (label := in_name(key, path)) is None:
        raise InputError(
            f"{path}: its name does not give one {key}. Make a source of this file alone, and "
            f"give its `{key}` there."
        )
    return label


def in_name(key: str, path: str | Path) -> str | None:
    """As `from_name`, and None for a name that gives none or several."""
    file, part = split_part(path)
    names = [*reversed((part or "").split("#")), Path(file).name]
    stems = [re.sub(r"(\.[A-Za-z][A-Za-z0-9]{1,7})+$", "", name) for name in names if name]
    if key == "sex":
        sexes = {"male": words.MALE, "female": words.FEMALE}
        found = [[s for s, said in sexes.items() if words.mentions(stem, said)] for stem in stems]
    elif key == "year":
        found = [[_period(*pair) for pair in _PERIOD.findall(s)] for s in stems]
        found += [
            [_in_full(int(year)) for year in _SHORT_YEAR.findall(_REVISION.sub("", s))]
            for s in stems
        ]
    else:
        return stems[0]
    labels = next(filter(None, found), [])
    return labels[0] if len(labels) == 1 else None


def _period(first: str, last: str) -> str:
    """Two digits that would end the period before its start are a month, or a serial number."""
    return f"{first}-{last}" if last and last >= first[-len(last) :] else first


def _in_full(year: int) -> str:
    return str(year + (1900 if year >= _LAST_CENTURY else 2000))
