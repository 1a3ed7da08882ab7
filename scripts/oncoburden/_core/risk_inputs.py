"""The tables in which the sources stage hands users' files to the risks.

Each source has a table of its own, whose columns depend on its reader:

- exposure, ihme_smoking_by_age: location, category, year, sex, age, value, se, sd and row.
- relative_risks: cause, level, sex, age, rr, lower, upper and row.
- risk_studies: study, cause, sex, log_rr, variance, and category or `DOSES` and `REFERENCES`.
- carcinogen_rates: risk, industry, rate, se and row.
- tourism: location, origin, share and days.

Beside an age, sex and age are positions in the grid. `row` is the line of the user's file, and
`attrs` has that `file`'s name and what the reader left out, so that a risk can word its own checks.
All surveys share two tables, of points and of answers, and all series of supply share one.
"""

import json
from pathlib import Path

import pandas as pd

from oncoburden._core.artefacts import read_table, table_notes, write_table

NO_YEAR = 0
"""The year of an exposure that holds for all years."""
DOSES, REFERENCES = ["dose", "dose_upper"], ["reference", "reference_upper"]
"""The ends of the range of doses of a study's exposed, and of those they are compared with."""
OPEN_RANGE = 1.4
"""Ours: an open range of doses ends at this multiple of its start."""
ALL_BUT_SKIN = "C00-C97 but C44"
"""The code of all cancers among the registries' cases by site."""

_CELL = {"location": "str", "year": "int64", "sex": "str", "age_start": "int64", "age_end": "int64"}
POINT_TYPES = {
    **dict.fromkeys(("source", "survey", "indicator", "definition"), "str"),
    **_CELL,
    **dict.fromkeys(("value", "variance", "size", "sd"), "float64"),
    "representative": "bool",
}
ANSWER_TYPES = {
    "source": "str",
    "indicator": "str",
    **_CELL,
    "age": "float64",
    "value": "float64",
    "weight": "float64",
}
SUPPLY_KEY = ["series", "item", "location", "year"]
SUPPLY_COLUMNS = ("source", *SUPPLY_KEY, "value")


def save_risk_table(table: pd.DataFrame, path: str | Path, simulated: bool) -> None:
    """Write Parquet, with the table's `attrs` as JSON in the metadata's `about`."""
    rows = table.copy(deep=False)
    rows.attrs = {}
    write_table(rows, path, simulated, {"about": json.dumps(table.attrs)})


def load_risk_table(path: str | Path) -> pd.DataFrame:
    """The table that `save_risk_table` wrote, with its `attrs`."""
    table = read_table(path)
    table.attrs = json.loads(table_notes(path)["about"])
    return table
