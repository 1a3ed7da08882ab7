"""IHME's table of daily smoking in 1980-2012, by country and age."""

import re
from pathlib import Path

import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, AGES
from oncoburden._core.locations import Locations
from oncoburden._settings.tobacco import IhmeSmokingByAge
from oncoburden._sources import estimates, labels
from oncoburden._sources.faults import refuse
from oncoburden._sources.files import column_key, numbers, read_rows
from oncoburden._sources.places import outside_study, study_rows

_YEAR = re.compile(r"smokingprevalence\(%\)(\d{4})")
_TOTALS = ("all-ages", "age-standardized")


def read_smoking_by_age(
    folder: Path, source: IhmeSmokingByAge, locations: Locations
) -> pd.DataFrame:
    """The table of `read_exposures`, without uncertainty. An age of 25 is the group 25-29."""
    rows = read_rows(
        folder / source.path, source.encoding, columns=("ISO", "Country", "Age", "Sex")
    )
    years = {c: int(found[1]) for c in rows.columns if (found := _YEAR.fullmatch(column_key(c)))}
    if not years:
        raise InputError(
            f'{rows.attrs["file"]}: no column such as "Smoking Prevalence (%) 1980". '
            "For another layout, use the reader exposure."
        )
    rows = rows[~rows["Age"].map(labels.plain).isin(_TOTALS)]
    places = rows["ISO"].mask(rows["ISO"] == "", rows["Country"])
    location = study_rows(places, locations)
    rows = rows.loc[location.index]
    cells = labels.ages(rows["Age"]).assign(sex=labels.sexes(rows["Sex"]), location=location)
    refuse(rows["Age"], ~cells["age_start"].isin(AGES), "is not the start of a five-year group.")
    cells["age_end"] = cells["age_end"].clip(lower=cells["age_start"] + AGE_WIDTH)
    by_year = [
        cells.assign(
            year=year,
            value=numbers(rows, column, missing=estimates.GAPS, minimum=0, maximum=100) / 100,
        )
        for column, year in years.items()
    ]
    table = estimates.spread(pd.concat(by_year).dropna(subset="value"), ["location", "year"], rows)
    table = table.assign(category="", se=0.0, sd=float("nan"))
    table.attrs = {"file": rows.attrs["file"], "outside": outside_study(places, location)}
    return table
