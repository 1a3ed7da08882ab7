"""Writing a cause's estimates and changes a piece at a time, as they are too long to hold."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from oncoburden._core.artefacts import replacing, stamp
from oncoburden._results.summaries import STATISTICS


def write_summaries(
    pieces: Iterable[Sequence[pd.DataFrame]], paths: Sequence[str | Path], simulated: bool
) -> None:
    """Each of `pieces` has some rows for each of `paths`."""
    with ExitStack() as stack:
        writers: dict[str | Path, pq.ParquetWriter] = {}
        for tables in pieces:
            for path, table in zip(paths, tables, strict=True):
                # Draws have single precision. The digits beyond it would double the file's size.
                rounded = {
                    name: table[name].astype(np.float32).astype(float) for name in STATISTICS
                }
                rows = pa.Table.from_pandas(
                    table.assign(**rounded, simulated=simulated), preserve_index=False
                )
                if path not in writers:
                    schema = rows.schema.with_metadata({**rows.schema.metadata, **stamp(simulated)})
                    partial = stack.enter_context(replacing(path))
                    writers[path] = stack.enter_context(summary_writer(partial, schema))
                writers[path].write_table(rows)


def summary_writer(path: Path, schema: pa.Schema) -> pq.ParquetWriter:
    """With the encodings that suit a table of labels and `STATISTICS`."""
    labels = [name for name in schema.names if name not in STATISTICS]
    return pq.ParquetWriter(
        path,
        schema,
        compression="zstd",
        use_dictionary=labels,
        write_statistics=labels,
        use_byte_stream_split=list(STATISTICS),
    )
