"""The mean and the 95% interval of draws, which is most of the work of every table."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

INTERVAL_WIDTH = 3.919928
"""The width of a normal 95% interval, in standard errors."""

_TAIL = 0.025
# NumPy sorts up to 256 values in registers, several times as fast for each value as it sorts more.
_BLOCK_SIZES = range(256, 63, -1)


def mean_and_limits(draws: NDArray[np.floating], *, reorder: bool = False) -> NDArray[np.float64]:
    """The mean and the 2.5th and 97.5th percentiles of the last axis, as (..., 3).

    The percentiles are those of `numpy.percentile`. With `reorder` the draws are sorted where they
    lie, which spares a copy and spoils them for any other use.
    """
    count = draws.shape[-1]
    if count == 1:
        return np.repeat(draws.astype(float), 3, axis=-1)
    if draws.ndim == 1:
        return np.asarray(mean_and_limits(draws[None], reorder=reorder)[0])
    if not reorder:
        draws = draws.copy()
    summary = np.empty((*draws.shape[:-1], 3))
    summary[..., 0] = np.einsum("...i->...", draws) / count
    rank, fraction = divmod(_TAIL * (count - 1), 1)
    around = _around_limits(draws, int(rank)).astype(float)
    outer, inner = around[..., ::3], around[..., 1:3]
    summary[..., 1:] = outer + fraction * (inner - outer)
    return summary


def _around_limits(draws: NDArray[np.floating], rank: int) -> NDArray[np.floating]:
    """The values at `rank` and the next from below, then the same two from above, in rising order.

    The draws are sorted in short blocks, and only the ends of the blocks are merged. The few rows
    in which one block may hold more of a tail than its end are sorted in full.
    """
    count, wanted = draws.shape[-1], [rank, rank + 1, -rank - 2, -rank - 1]
    size = next((size for size in _BLOCK_SIZES if count % size == 0), count)
    if size == count:
        draws.sort(axis=-1)
        return draws[..., wanted]
    # Floats without a minus sign are in the order of their bits, and integers are sorted sooner.
    bits = draws.view(f"i{draws.itemsize}")
    bits.reshape(*draws.shape[:-1], count // size, size).sort(axis=-1)
    ends = bits[..., _ends_of_blocks(count, size)].copy()
    innermost = ends[..., : 2 * count // size].copy()
    ends.sort(axis=-1)
    around = ends[..., wanted]
    is_sure = ((innermost >= around[..., 1:2]) & (innermost <= around[..., 2:3])).all(axis=-1)
    is_sure &= ends[..., 0] >= 0
    values = around.view(draws.dtype)
    if not is_sure.all():
        values[~is_sure] = np.sort(draws[~is_sure], axis=-1)[:, wanted]
    return values


@cache
def _ends_of_blocks(count: int, size: int) -> NDArray[np.intp]:
    """The positions of both ends of every block, the innermost first."""
    expected = (_TAIL * count + 1) * size / count
    depths = np.arange(int(expected + 4 * np.sqrt(expected)))[::-1, None]
    starts = np.arange(0, count, size)
    return np.hstack([starts + depths, starts + size - 1 - depths]).ravel()
