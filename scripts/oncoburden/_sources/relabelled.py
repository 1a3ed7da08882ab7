"""Tidy tables whose columns and labels a source's settings may rename."""

from collections.abc import Collection, Mapping
from pathlib import Path

import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.survey_sources import SupplyTable, SurveyTable
from oncoburden._sources.files import column_key, read_rows, require_columns
from oncoburden._sources.labels import plain
from oncoburden._sources.places import outside_study, study_rows


def read_relabelled(
    name: str,
    source: SurveyTable | SupplyTable,
    data_dir: Path,
    required: Collection[str],
    optional: Collection[str],
    locations: Locations,
    account: Account,
) -> pd.DataFrame:
    """The rows of the study's locations under our names. An absent optional column is empty."""
    renamed: Mapping[str, str] = {str(ours): theirs for ours, theirs in source.columns.items()}
    wanted = {column: renamed.get(column, column) for column in (*required, *renamed)}
    given = read_rows(data_dir / source.path, source.encoding, columns=set(wanted.values()))
    present = set(map(column_key, given))
    found = {c: c for c in optional if c not in wanted and column_key(c) in present}
    given = require_columns(given, found)
    rows = pd.DataFrame({ours: given[theirs] for ours, theirs in (wanted | found).items()})
    rows = rows.assign(**{column: "" for column in optional if column not in rows})
    rows.attrs = given.attrs

    for column, labels in source.labels.items():
        if column not in rows:
            raise InputError(f"sources.{name}.labels: no column {column} is read. Remove it.")
        meanings = {plain(label): meaning for label, meaning in labels.items()}
        rows[column] = rows[column].map(plain).map(meanings).fillna(rows[column]).astype("str")
        if ignored := (rows[column] == "ignore").sum():
            account.notify(name, f"Left out by the labels of {column}: {ignored:,} rows.")
        rows = rows[rows[column] != "ignore"]
    if rows.empty:
        raise InputError(f"sources.{name}.labels: every row is ignored. Remove the source.")
    location = study_rows(rows["location"], locations)
    if outside := outside_study(rows["location"], location):
        account.notify(name, outside)
    return rows.loc[location.index].assign(location=location)
