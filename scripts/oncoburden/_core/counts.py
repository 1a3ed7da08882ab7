"""Counts as a publisher tabulated them: what every reader of cases or deaths returns."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from oncoburden._core.artefacts import read_table, write_table

COUNTED = {"deaths": "deaths", "incidence": "cases"}
"""What messages call the counts of each measure."""

REPORT_COLUMNS = {
    "source": "str",
    "measure": "str",  # deaths or incidence
    "kind": "str",  # vital_registration, verbal_autopsy or registry
    "location": "str",  # a location of the study
    "population": "str",  # the people covered; empty for the whole location
    "part_of": "str",  # a population that contains this one, where that is known; else empty
    "subgroup": "bool",  # an ethnic or similar group among the people of its area
    "year_start": "int16",
    "year_end": "int16",  # inclusive
    "coding": "str",  # icd10 or icd9
    "nested": "bool",  # false if no code but `all` contains another (C22 beside C22.0 is no total)
    "scope": "str",  # codes for which a missing cell is a zero; empty if it is only missing
    "ill_defined": "str",  # present, absent, or redistributed by the publisher
}
CELL_COLUMNS = {
    "report": "int32",  # position in `reports`
    "sex": "category",  # male, female, both or unknown
    "age_start": "int16",  # UNKNOWN_AGE in both columns if not known
    "age_end": "int16",  # exclusive; OPEN_END for an open group, so all ages are 0 to OPEN_END
    "code": "category",  # anything that `icd.parse` reads
    "count": "float64",  # over the whole period; NaN if suppressed
    "row": "int32",  # in the user's file, for messages
}
PERSON_YEAR_COLUMNS = {
    "report": "int32",
    "sex": "category",  # male, female or both
    "age_start": "int16",  # groups of one report and sex do not overlap
    "age_end": "int16",
    "person_years": "float64",  # over the whole period
}


@dataclass
class Counts:
    """One source. A report is one measure in one population over one period.

    Totals over sex, age or codes may stand beside their parts in `cells`. A report that covers a
    whole location needs no `person_years`: the study's population stands in.
    """

    reports: pd.DataFrame
    cells: pd.DataFrame
    person_years: pd.DataFrame

    def __post_init__(self) -> None:
        self.reports = _conform(self.reports, REPORT_COLUMNS)
        self.cells = _conform(self.cells, CELL_COLUMNS)
        self.person_years = _conform(self.person_years, PERSON_YEAR_COLUMNS)

    def write(self, folder: str | Path, simulated: bool) -> None:
        for name, table in vars(self).items():
            write_table(table, Path(folder) / f"{name}.parquet", simulated)

    @classmethod
    def read(cls, folder: str | Path) -> "Counts":
        names = ("reports", "cells", "person_years")
        return cls(*(read_table(Path(folder) / f"{name}.parquet") for name in names))


def _conform(table: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    chosen = table[list(columns)] if len(table) else pd.DataFrame(columns=list(columns))
    return chosen.astype(columns).reset_index(drop=True)
