"""Digests of the content of tables and arrays, whichever file they were read from."""

import hashlib

import pandas as pd
import xarray as xr


def table_digest(table: pd.DataFrame) -> str:
    """It covers the order of rows and of the categories in use, since sums follow both."""
    digest = hashlib.sha256(pd.util.hash_pandas_object(table, index=False).to_numpy().tobytes())
    for name, column in table.items():
        is_categorical = isinstance(column.dtype, pd.CategoricalDtype)
        used = list(column.cat.remove_unused_categories().cat.categories) if is_categorical else []
        digest.update(repr((name, str(column.dtype), used)).encode())
    return digest.hexdigest()


def dataset_digest(dataset: xr.Dataset) -> str:
    digest = hashlib.sha256()
    for name in sorted(map(str, dataset.variables)):
        values = dataset[name].to_numpy()
        digest.update(repr((name, dataset[name].dims, values.shape)).encode())
        is_number = values.dtype.kind in "fiub"
        digest.update(values.tobytes() if is_number else repr(values.tolist()).encode())
    return digest.hexdigest()
