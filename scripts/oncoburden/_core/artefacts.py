"""Tables and arrays on disk, each stamped with its format, its version and whether simulated."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from oncoburden import __version__
from oncoburden._core.disk import explaining_a_full_disk
from oncoburden._core.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1


def stamp(simulated: bool) -> dict[str, str]:
    """What every artefact says about itself, as Parquet metadata or NetCDF attributes."""
    return {
        "format_version": str(FORMAT_VERSION),
        "oncoburden_version": __version__,
        "simulated": json.dumps(simulated),
    }


def check_format(path: str | Path, found: Mapping[str, Any]) -> None:
    version = found.get("format_version")
    if version != str(FORMAT_VERSION):
        raise InputError(
            f"{path}: format version {version}, but oncoburden {__version__} reads version "
            f"{FORMAT_VERSION}. Use the release that wrote it, or choose a new output_dir."
        )


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` only if the block succeeds."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        # Before the scratch file goes, which leaves the disk with room again.
        with explaining_a_full_disk(path.parent, partial):
            yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(text: str, path: str | Path) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_record(record: Mapping[str, Any], path: str | Path, simulated: bool) -> None:
    """Write JSON, with the stamp among its keys."""
    write_text(json.dumps({**stamp(simulated), **record}, indent=1), path)


def read_record(path: str | Path) -> dict[str, Any]:
    record: dict[str, Any] = json.loads(Path(path).read_bytes())
    check_format(path, record)
    return record


def write_table(
    table: pd.DataFrame, path: str | Path, simulated: bool, notes: Mapping[str, str] | None = None
) -> None:
    """Write Parquet. `notes` join the stamp in the file's metadata."""
    arrow = pa.Table.from_pandas(table, preserve_index=False)
    metadata = {**(arrow.schema.metadata or {}), **(notes or {}), **stamp(simulated)}
    with replacing(path) as partial:
        pq.write_table(arrow.replace_schema_metadata(metadata), partial, compression="zstd")


def table_notes(path: str | Path) -> dict[str, str]:
    metadata = pq.read_schema(path).metadata or {}
    return {key.decode(): value.decode() for key, value in metadata.items() if key != b"pandas"}


def read_table(path: str | Path, *causes: str) -> pd.DataFrame:
    """Read Parquet, or only the rows of some causes."""
    check_format(path, table_notes(path))
    filters = [("cause", "in", causes)] if causes else None
    return pq.read_table(path, filters=filters, partitioning=None).to_pandas()


def write_dataset(dataset: "xr.Dataset", path: str | Path, simulated: bool) -> None:
    numeric = [name for name, array in dataset.items() if array.ndim and array.dtype.kind in "fib"]
    encoding = {name: {"zlib": True, "complevel": 1, "shuffle": False} for name in numeric}
    stamped = dataset.drop_encoding().assign_attrs(stamp(simulated))
    with replacing(path) as partial:
        stamped.to_netcdf(partial, engine="netcdf4", encoding=encoding)


def read_dataset(path: str | Path) -> "xr.Dataset":
    import xarray as xr

    dataset = xr.load_dataset(path, engine="netcdf4")
    check_format(path, dataset.attrs)
    return dataset
