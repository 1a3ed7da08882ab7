"""The tables of the risk stage, written a piece at a time because they are too long to hold."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa

from oncoburden._core.artefacts import replacing, stamp
from oncoburden._results.summaries import STATISTICS, Array
from oncoburden._results.summary_tables import summary_writer

_TEXT = pa.dictionary(pa.int32(), pa.string())
_TYPES = {"year": pa.int16(), "simulated": pa.bool_(), **dict.fromkeys(STATISTICS, pa.float32())}
_CELL = ("location", "year", "sex", "age", *STATISTICS, "caveats", "simulated")
ATTRIBUTABLE_COLUMNS = ("risk", "measure", "metric", *_CELL)
EXPOSURE_COLUMNS = ("quantity", "unit", *_CELL)

Columns = dict[str, pa.Array]


def text(codes: np.ndarray, labels: Sequence[str]) -> pa.Array:
    distinct, positions = np.unique(np.array(labels, dtype=str), return_inverse=True)
    indices = pa.array(positions.astype(np.int32)[codes])
    return pa.DictionaryArray.from_arrays(indices, pa.array(distinct.tolist(), pa.string()))


def defined_cells(summary: Array, axes: Mapping[str, Sequence[str]]) -> tuple[Columns, np.ndarray]:
    """The defined cells of `summary`, whose last axis is `STATISTICS`, and each one's place."""
    is_defined = ~np.isnan(summary[..., 0])
    codes = dict(zip(axes, np.nonzero(is_defined), strict=True))
    columns = {name: text(codes[name], labels) for name, labels in axes.items()}
    for position, name in enumerate(STATISTICS):
        columns[name] = pa.array(summary[..., position][is_defined].astype(np.float32))
    return columns, codes["location"]


@contextmanager
def long_table(
    path: str | Path, names: Sequence[str], simulated: bool
) -> Iterator[Callable[..., None]]:
    """Gives `append(columns, **constants)`."""
    schema = pa.schema([(name, _TYPES.get(name, _TEXT)) for name in names], stamp(simulated))
    with replacing(path) as partial, summary_writer(partial, schema) as writer:

        def append(columns: Columns, **constants: str | int) -> None:
            zeros = np.zeros(len(columns["val"]), dtype=np.int8)
            filled = {
                name: text(zeros, [value]) if isinstance(value, str) else np.full(len(zeros), value)
                for name, value in {**constants, "simulated": simulated}.items()
            }
            if len(zeros):
                writer.write_table(pa.table({**columns, **filled}, schema=schema))

        yield append
