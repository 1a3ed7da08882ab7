"""Sets of sexes and single years of age, so that a total and its parts can be compared.

As with ICD codes, a set is an integer with a bit for each member. Unknown sex and unknown age are
members too: they lie inside "both sexes" and "all ages", and outside every other group.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from oncoburden._core.grid import AGE_WIDTH, AGES, OPEN_END, SEXES, UNKNOWN_AGE, age_label

Stratum = int

_SEXES = (*SEXES, "unknown")
_SLOTS = OPEN_END + 1
_UNKNOWN_SLOT = OPEN_END


def stratum(sex: str, age_start: int, age_end: int) -> Stratum:
    if age_start == UNKNOWN_AGE:
        ages = 1 << _UNKNOWN_SLOT
    elif age_start == 0 and age_end >= OPEN_END:
        ages = (1 << _SLOTS) - 1
    else:
        ages = (1 << min(age_end, OPEN_END)) - (1 << age_start)
    sexes = range(len(_SEXES)) if sex == "both" else [_SEXES.index(sex)]
    return sum(ages << (position * _SLOTS) for position in sexes)


def names_anyone(cells: Stratum) -> bool:
    """Whether a set holds any known age of a known sex."""
    return bool(cells) and bool(known_years(cells).any())


def known_years(cells: Stratum) -> NDArray[np.bool_]:
    """Over sex and single year of age."""
    return _members(cells)[: len(SEXES), :OPEN_END]


def _members(cells: Stratum) -> NDArray[np.bool_]:
    size = len(_SEXES) * _SLOTS
    packed = np.frombuffer(cells.to_bytes(size // 8 + 1, "little"), dtype=np.uint8)
    return np.unpackbits(packed, bitorder="little")[:size].reshape(-1, _SLOTS).astype(bool)


@cache
def describe(cells: Stratum) -> str:
    """Such as `male 0-19; male unknown`, which `parse` reads back."""
    parts = []
    for sex, ages in zip(_SEXES, _members(cells), strict=True):
        edges = np.flatnonzero(np.diff(ages[:OPEN_END], prepend=False, append=False))
        for start, end in edges.reshape(-1, 2):
            parts.append(f"{sex} {age_label(start, end).replace('all', '0+')}")
        if ages[_UNKNOWN_SLOT]:
            parts.append(f"{sex} unknown")
    return "; ".join(parts)


@cache
def parse(text: str) -> Stratum:
    cells = 0
    for sex, ages in map(str.split, text.split("; ")):
        first, _, last = ages.removesuffix("+").partition("-")
        start = _UNKNOWN_SLOT if ages == "unknown" else int(first)
        end = OPEN_END if ages.endswith("+") else int(last or start) + 1
        cells |= ((1 << end) - (1 << start)) << (_SEXES.index(sex) * _SLOTS)
    return cells


def _share_of_groups(years: NDArray[np.bool_]) -> NDArray[np.float64]:
    # Few live beyond 100, so the first five years of the open group stand for all of it.
    closed = years[:, : len(AGES) * AGE_WIDTH]
    return closed.reshape(len(SEXES), len(AGES), AGE_WIDTH).mean(axis=2)


def _grids(grids: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    return np.array(grids).reshape(-1, len(SEXES), len(AGES))


def extent(strata: Iterable[str]) -> NDArray[np.float64]:
    """Over stratum, sex and age group: the share of the group's years that the stratum names."""
    return _grids([_share_of_groups(_members(parse(text))[: len(SEXES)]) for text in strata])


def reach(strata: Iterable[str]) -> NDArray[np.float64]:
    """Like `extent`, but where a stratum's counts may belong: an unknown age is any age."""
    return _grids([_reach(parse(text)) for text in strata])


def _reach(cells: Stratum) -> NDArray[np.float64]:
    members = _members(cells)
    known = members[: len(SEXES)]
    if not known[:, :OPEN_END].any():
        known = known if known.any() else known | members[-1]
        known = known | known[:, [_UNKNOWN_SLOT]]
    shares = _share_of_groups(known)
    if not shares.any():
        shares[:, -1] = known[:, len(AGES) * AGE_WIDTH : OPEN_END].any(axis=1)
    return shares
