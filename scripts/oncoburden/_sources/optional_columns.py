"""Columns that a user's table may leave out, or give under another name."""

import pandas as pd

from oncoburden._sources.files import column_key, require_columns


def optional_column(rows: pd.DataFrame, name: str, default: str) -> pd.Series:
    """A column of `read_rows` whatever its case and spacing, or `default` on every row."""
    if column_key(name) in map(column_key, rows.columns):
        return require_columns(rows, [name])[name]
    return rows.assign(**{name: default})[name]


def either_column(rows: pd.DataFrame, usual: str, other: str) -> pd.Series:
    """The column `usual`, or `other` in a file that has only that."""
    keys = set(map(column_key, rows))
    name = other if column_key(usual) not in keys and column_key(other) in keys else usual
    return require_columns(rows, [name])[name]
