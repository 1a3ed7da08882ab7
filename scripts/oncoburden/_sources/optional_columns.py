"""Columns that a user's table may leave out."""

import pandas as pd

from oncoburden._sources.files import column_key, require_columns


def optional_column(rows: pd.DataFrame, name: str, default: str) -> pd.Series:
    """A column of `read_rows` whatever its case and spacing, or `default` on every row."""
    if column_key(name) in map(column_key, rows.columns):
        return require_columns(rows, [name])[name]
    return rows.assign(**{name: default})[name]
