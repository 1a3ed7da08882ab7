"""Reading the data files of Stata, SPSS and SAS."""

import shutil
from itertools import count
from tempfile import NamedTemporaryFile
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc
import pyreadstat

from oncoburden._core.errors import InputError
from oncoburden._sources.signatures import Format
from oncoburden._sources.typed_cells import CsvWriter

_READERS: dict[Format, Any] = {
    Format.STATA: pyreadstat.read_dta,
    Format.SPSS: pyreadstat.read_sav,
    Format.SAS: pyreadstat.read_sas7bdat,
    Format.SAS_TRANSPORT: pyreadstat.read_xport,
}
_CELLS_AT_ONCE = 10**7
_TRANSPORT_RECORD = 80


def write_statistical(raw: IO[bytes], kind: Format, encoding: str | None, out: CsvWriter) -> None:
    """Write the variables with their values' labels. Every kind of missing value is empty."""
    # ReadStat seeks to and fro, which is slow in an archive.
    with NamedTemporaryFile() as copy:
        shutil.copyfileobj(raw, copy)
        copy.flush()
        # A transport file does not state its number of rows.
        if kind == Format.SAS_TRANSPORT and copy.tell() % _TRANSPORT_RECORD:
            raise InputError(f"{out.name} is damaged or cut short. Export it again.")
        try:
            _write_rows(copy.name, kind, encoding, out)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError) as error:
            raise InputError(
                f"{out.name} cannot be read as a {kind} file ({error}). Export it again, or if "
                "its text is at fault, give the source an `encoding`."
            ) from None


def _write_rows(path: str, kind: Format, encoding: str | None, out: CsvWriter) -> None:
    read = _READERS[kind]
    _, about = read(path, metadataonly=True, encoding=encoding)
    names, stated = about.column_names, about.number_rows
    step = _CELLS_AT_ONCE // max(1, len(names))
    for start in count(0, step):
        data, _ = read(
            path, row_offset=start, row_limit=step, encoding=encoding, output_format="dict"
        )
        columns = [_column(data[name], name, about, out) for name in names]
        out.write_columns(names, columns)
        end = start + len(columns[0]) if columns else 0
        if end < start + step or end == stated:
            break
    if stated and end < stated:
        raise ValueError(f"it has {end:,} of its {stated:,} rows")


def _column(values: Any, name: str, about: Any, out: CsvWriter) -> pa.Array:
    column = pa.array(values, from_pandas=True)
    labels = about.variable_value_labels.get(name, {})
    is_text = pa.types.is_string(column.type)
    # Stata labels its missing values too, by letters.
    labels = {value: label for value, label in labels.items() if isinstance(value, str) == is_text}
    is_number = pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
    # Widened to eight bytes, the code 162.9 would be 162.899993896484.
    is_short = about.readstat_variable_types[name] == "float" and is_number
    plain = column.cast(pa.float32(), safe=False) if is_short else column
    if not labels or not (is_text or is_number):
        return plain
    kind = pa.string() if is_text else pa.float64()
    positions = pc.index_in(column.cast(kind), pa.array(list(labels), kind))
    return pc.coalesce(pa.array(list(labels.values())).take(positions), out.texts(plain))
