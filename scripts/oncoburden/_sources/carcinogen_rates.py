"""The share of each industry's workers who are exposed to each carcinogen, as in CAREX."""

from pathlib import Path

import pandas as pd

from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._reference.risks import CARCINOGENS
from oncoburden._settings.risk_factors import CarcinogenRates
from oncoburden._sources import estimates
from oncoburden._sources.faults import refuse
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.labels import plain

PREFIX = "occupational_"


def read_carcinogen_rates(folder: Path, source: CarcinogenRates) -> pd.DataFrame:
    """One row per `risk` and `industry`, with its `rate`, that rate's `se` and the file's `row`."""
    rows = read_rows(
        folder / source.path, source.encoding, columns=("carcinogen", "industry", "rate")
    )
    risk = PREFIX + rows["carcinogen"].map(plain).str.replace(" ", "_").str.removeprefix(PREFIX)
    known = ", ".join(slug.removeprefix(PREFIX) for slug in CARCINOGENS)
    refuse(rows["carcinogen"], ~risk.isin(CARCINOGENS), f"is not one of {known}. Correct it.")
    industry = rows["industry"].map(plain)
    rate = numbers(rows, "rate", minimum=0, maximum=1, remedy="Give a proportion from 0 to 1.")
    found = estimates.optional_columns(rows, {"lower": None, "upper": None})
    limits = estimates.interval(rows, found, rate)
    se = ((limits["upper"] - limits["lower"]) / INTERVAL_WIDTH).fillna(0)
    table = pd.DataFrame({"risk": risk, "industry": industry, "rate": rate, "se": se})
    is_repeat = table.duplicated(["risk", "industry"])
    refuse(rows["industry"], is_repeat, "is given twice for this carcinogen. Remove one.")
    return table.rename_axis("row").reset_index()
