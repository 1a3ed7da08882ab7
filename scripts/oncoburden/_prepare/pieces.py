"""Turning totals and their parts into pieces that do not overlap. The sets may be of anything."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._prepare.rounding import noise

Values = NDArray[np.float64]

REPEATED = "totals that repeat their parts"
OVERLAPPING = "groups that partly overlap other groups"

# Publishers round redistributed counts, and some totals are worked back from percentages.
_ROUNDING = 0.5
_RELATIVE_ROUNDING = 1e-4

_PIECES = ("group", "members", "count", "row", "within", "noise")
_DIFFERENCES = ("row", "total", "parts", "terms", "has_rest")


@dataclass(frozen=True)
class Rules:
    """What the sets mean. `take_apart` itself knows only which lies inside which."""

    precedence: Callable[[int], int] = int.bit_count
    """The order in which sets are taken, which must put a part before its total."""
    recovers: Callable[[int], bool] = lambda piece: True
    """Whether a suppressed set that ends up in this piece is known again."""
    is_rest: Callable[[int], bool] = bool
    """Whether these members, which a total has beyond its parts, are more than the unknown."""
    binds: Callable[[int, int], bool] = lambda total, rest: False
    """Whether the parts of a rounded total, which leave the members `rest`, are scaled to it."""


@dataclass
class Pieces:
    table: pd.DataFrame
    """`group`, `members` (a set), `count` and `row`. NaN is what was suppressed for good. What is
    left of a total also has that total's set, `within`, and the `noise` that rounding gives it. It
    can be negative by as much."""
    drops: dict[str, float]
    differences: pd.DataFrame
    """`row`, `total`, `parts`, their number `terms`, and whether the total `has_rest` beyond them,
    for the totals that differ from their parts."""
    compared: int
    """The number of totals that have, or whose parts have, any count."""


@dataclass
class _Piece:
    members: int
    column: int
    count: Values
    within: int = 0
    noise: float = np.nan
    is_surplus: bool = False
    """The parts name everything, so what is left over can only keep the total's name."""


@dataclass
class _Family:
    """What became of the groups that hold the same sets."""

    pieces: list[_Piece] = field(default_factory=list)
    comparisons: list[tuple[int, Values, int, bool]] = field(default_factory=list)
    """Of each total: its column, the sum and number of its parts, and whether it has a rest."""


def take_apart(rows: pd.DataFrame, sets: Sequence[int], rules: Rules, base: int = 0) -> Pieces:
    """Within each `group` of rows, subtract from every set the sets that lie inside it.

    `rows` has `group`, `set` (a position in `sets`), `count` and `row`. A set that cuts through a
    piece already taken cannot be reconciled with it and is dropped. `base` is the number to which
    the counts are rounded, or 0 if they are exact.
    """
    order = sorted(range(len(sets)), key=lambda i: (rules.precedence(sets[i]), sets[i]))
    rank = np.argsort(order)
    ranked = rows.assign(token=2 * rank[rows["set"].to_numpy()] + rows["count"].isna())
    ranked = ranked.sort_values(["group", "token", "count"], ignore_index=True)
    counts, lines, groups, tokens = (
        ranked[name].to_numpy() for name in ("count", "row", "group", "token")
    )
    tables, differences, compared = [], [], 0
    drops = {REPEATED: 0.0, OVERLAPPING: 0.0}
    for positions in _alike(groups, tokens):
        pattern = [sets[order[token // 2]] for token in tokens[positions[0]]]
        values = counts[positions]
        family = _subtract(pattern, values, drops, rules, base)
        for piece in family.pieces:
            kept = piece.count > 0 if piece.is_surplus else slice(None)
            at = positions[kept, piece.column]
            members, within = (np.full(len(at), s, object) for s in (piece.members, piece.within))
            error = np.full(len(at), piece.noise)
            tables.append((groups[at], members, piece.count[kept], lines[at], within, error))
        for column, parts, terms, has_rest in family.comparisons:
            total = values[:, column]
            compared += int(np.count_nonzero(total + parts))
            if (differs := np.abs(total - parts) > exactness(total)).any():
                same = (np.full(differs.sum(), each) for each in (terms, has_rest))
                row = lines[positions[differs, column]]
                differences.append((row, total[differs], parts[differs], *same))
    return Pieces(_stack(tables, _PIECES), drops, _stack(differences, _DIFFERENCES), compared)


def exactness(total: Values) -> Values:
    """How far a total of an exact table may lie from its parts."""
    return _ROUNDING + _RELATIVE_ROUNDING * total


def _alike(groups: NDArray[np.int64], tokens: NDArray[np.int64]) -> Iterator[NDArray[np.intp]]:
    """Row positions, over group and set, for each family of groups that hold the same sets."""
    _, starts, sizes = np.unique(groups, return_index=True, return_counts=True)
    for size in np.unique(sizes):
        positions = starts[sizes == size, None] + np.arange(size)
        as_bytes = np.ascontiguousarray(tokens[positions]).view(f"V{tokens.itemsize * size}")
        family = np.unique(as_bytes.ravel(), return_inverse=True)[1]
        by_family = np.argsort(family, kind="stable")
        yield from np.split(positions[by_family], np.flatnonzero(np.diff(family[by_family])) + 1)


def _subtract(
    sets: list[int], values: Values, drops: dict[str, float], rules: Rules, base: int
) -> _Family:
    """Take one family's sets in their order. `values` is over group and set."""
    family, covered = _Family(), 0
    pieces = family.pieces
    suppressed = np.isnan(values[0])
    unknown = [(sets[column], column) for column in np.flatnonzero(suppressed).tolist()]
    for column in np.flatnonzero(~suppressed).tolist():
        members, total = sets[column], values[:, column]
        if not members & covered:
            pieces.append(_Piece(members, column, total))
        elif any(p.members & members and p.members & ~members for p in pieces if not p.is_surplus):
            drops[OVERLAPPING] += total.sum()
            unknown.append((members & ~covered, column))
            continue
        else:
            inside = [piece for piece in pieces if not piece.members & ~members]
            parts, rest = np.sum([piece.count for piece in inside], axis=0), members & ~covered
            error = float(noise(base, len(inside)))
            left = _left_over(total, parts, rest, error)
            if base and rules.binds(members, rest):
                # No part is more than a step above a true total of 0, so this one is a blank.
                published = values[:, [piece.column for piece in inside]].max(axis=1)
                is_close = (np.abs(total - parts) <= error) & ((total > 0) | (published <= base))
                if rules.is_rest(rest) or not _is_inner_margin(members, sets[column + 1 :]):
                    left = _scale(inside, total, parts, left, is_close)
                else:
                    left = np.where(is_close, 0.0, left.clip(min=0))
            elif not base:
                _take_back([p for p in inside if _is_unknown(p, rules)], total, parts)
            now = np.sum([piece.count for piece in inside], axis=0) + left
            drops[REPEATED] += (total + parts - now).sum()
            pieces.append(_Piece(rest or members, column, left, members, error, not rest))
            family.comparisons.append((column, parts, len(inside), rules.is_rest(rest)))
        covered |= members
    if unknown:
        settled = sum(p.members for p in pieces if not p.is_surplus and rules.recovers(p.members))
        for members, column in unknown:
            if members & ~settled:
                pieces.append(_Piece(members & ~settled, column, np.full(len(values), np.nan)))
                settled |= members
    return family


def _is_unknown(piece: _Piece, rules: Rules) -> bool:
    """Whether a piece is only what a smaller total had beyond parts that name everybody."""
    return bool(piece.within) and (piece.is_surplus or not rules.is_rest(piece.members))


def _take_back(unknown: list[_Piece], total: Values, parts: Values) -> None:
    """Reduce the surpluses of smaller totals as far as this one shows that they do not exist."""
    surplus = np.sum([np.zeros(len(total)), *(piece.count for piece in unknown)], axis=0)
    excess = np.where(total > 0, parts - total, 0).clip(0, surplus.clip(min=0))
    kept = 1 - np.divide(excess, surplus, out=np.zeros(len(total)), where=surplus > 0)
    for piece in unknown:
        piece.count = piece.count * kept


def _is_inner_margin(members: int, later: list[int]) -> bool:
    """Whether later totals both cross and contain this one, as they do both sexes at one age.

    Scaling to it would bias what the crossing totals leave over, and the outer one makes up for it.
    """
    touching = [each for each in later if each & members]
    is_outer = [not members & ~each for each in touching]
    return any(is_outer) and not all(is_outer)


def _left_over(total: Values, parts: Values, rest: int, error: float) -> Values:
    """What a total adds to its parts. Within the `error` of rounding, a `rest` keeps its sign."""
    gap = total - parts
    if not rest:
        return np.where(gap > np.maximum(exactness(total), error), gap, 0.0)
    return np.where((np.abs(gap) > 1e-9 * total) & (gap >= -error), gap, 0.0)


def _scale(
    inside: list[_Piece], total: Values, parts: Values, left: Values, is_close: NDArray[np.bool_]
) -> Values:
    """Scale the parts to a total that differs by rounding only, and return what is then left.

    The total has one rounding error where their sum has many, and holds the counts rounded to 0.
    """
    scales = is_close & (parts > 1e-6)
    factor = np.divide(total, parts, out=np.ones(len(total)), where=scales)
    for piece in inside:
        piece.count = piece.count * factor
    return np.where(scales, 0.0, np.where(is_close, (total - parts).clip(min=0), left))


def _stack(parts: Sequence[tuple[NDArray[np.generic], ...]], names: Sequence[str]) -> pd.DataFrame:
    if not parts:
        return pd.DataFrame({name: np.empty(0, dtype=np.int64) for name in names})
    columns = dict(zip(names, map(np.concatenate, zip(*parts, strict=True)), strict=True))
    return pd.DataFrame({name: pd.Series(v, dtype=v.dtype) for name, v in columns.items()})
