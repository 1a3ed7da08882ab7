"""The long tables of results as labelled arrays, with NaN where they have no row."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import xarray as xr

from oncoburden._core.artefacts import check_format, table_notes
from oncoburden._core.grid import AGE_LABELS, AGES, age_range

STATISTICS = ["val", "lower", "upper"]
CELL = ("measure", "metric", "location", "year", "sex", "age")


def read_result_rows(path: str | Path, where: pc.Expression | None = None) -> pa.Table:
    check_format(path, table_notes(path))
    return pq.read_table(path, filters=where, partitioning=None, use_threads=False)


def cube(rows: pa.Table, dims: Sequence[str]) -> xr.DataArray:
    """Over `dims`, whose labels are in their order of appearance, and then `statistic`."""
    labels, cell = {}, np.zeros(len(rows), dtype=np.int64)
    for dim in dims:
        codes, found = pd.factorize(rows[dim].to_pandas())
        labels[dim] = np.array(found.tolist(), dtype=int if dim.startswith("year") else object)
        cell = cell * len(found) + codes
    shape = [len(found) for found in labels.values()]
    values = np.full((int(np.prod(shape)), len(STATISTICS)), np.nan)
    for position, name in enumerate(STATISTICS):
        values[cell, position] = rows[name].to_numpy()
    coords = {**labels, "statistic": STATISTICS}
    return xr.DataArray(values.reshape(*shape, len(STATISTICS)), coords, list(coords))


def pick(values: xr.DataArray, **labels: object) -> xr.DataArray:
    """Like `sel`, but a label that is absent gives NaN."""
    for dim, label in sorted(labels.items(), key=lambda item: isinstance(item[1], list)):
        wanted = label if isinstance(label, list) else [label]
        if not set(wanted) <= set(values.indexes[dim]):
            values = values.reindex({dim: wanted})
        values = values.sel({dim: label})
    return values


def labels_of(values: xr.DataArray, dim: str) -> list:
    return values.indexes[dim].tolist()


def as_rows(values: xr.DataArray) -> pd.DataFrame:
    """Back to the columns of the long tables."""
    table = values.to_dataset("statistic").to_dataframe().reset_index().dropna(subset="val")
    first = [name for name in ("cause", "risk", "site", *CELL) if name in table]
    return table[[*first, *(c for c in table if c not in (*first, *STATISTICS)), *STATISTICS]]


def age_groups(within: str, among: Collection[str] = AGE_LABELS) -> list[str]:
    start, end = age_range("0+" if within == "all" else within)
    groups = zip(AGES, AGE_LABELS, strict=True)
    return [label for age, label in groups if start <= age < end and label in among]


def main_measures(values: xr.DataArray) -> list[str]:
    """The papers' three, as far as the study has them. YLLs take the place of absent DALYs."""
    present = labels_of(values, "measure")
    burden = "dalys" if "dalys" in present else "ylls"
    return [measure for measure in ("deaths", "incidence", burden) if measure in present]
