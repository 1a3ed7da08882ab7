"""Reading a table from a Parquet file."""

from typing import IO

import pyarrow as pa
import pyarrow.parquet as pq

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._sources.typed_cells import CsvWriter


def write_parquet(raw: IO[bytes], out: CsvWriter) -> None:
    """Write the columns that hold single values."""
    try:
        file = pq.ParquetFile(raw)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        size = sum(group.total_byte_size for group in groups)
        # As text, a cell takes at least its delimiter, however well it was packed.
        size = max(size, file.metadata.num_rows * file.metadata.num_columns)
        limits.check_size(out.name, size, limits.UNPACKED_BYTES, "unpacks to")
        flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        for batch in file.iter_batches(columns=flat):
            out.write_columns(batch.schema.names, batch.columns)
    except (pa.ArrowException, OSError):
        raise InputError(f"{out.name} is damaged or cut short. Export it again.") from None
