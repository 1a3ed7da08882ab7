"""Series of supply or sales, such as cigarettes or litres of wine per adult and year."""

from pathlib import Path

import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import SUPPLY_KEY
from oncoburden._settings.survey_sources import SupplyTable
from oncoburden._sources.estimates import GAPS
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import numbers
from oncoburden._sources.labels import calendar_years, plain
from oncoburden._sources.relabelled import read_relabelled


def read_supply(
    name: str, source: SupplyTable, data_dir: Path, locations: Locations, account: Account
) -> pd.DataFrame:
    """One row per series, item, location and year. A series is by default the source."""
    required = ["location", "year", "value", *([] if source.item else ["item"])]
    rows = read_relabelled(name, source, data_dir, required, ["series"], locations, account)
    if source.item:
        rows = rows.assign(item=source.item)
    refuse(rows["item"], rows["item"] == "", "is empty. Fill it in on every row.")
    table = pd.DataFrame(
        {
            "source": name,
            "series": rows["series"].mask(rows["series"] == "", name),
            "item": rows["item"].map(plain),
            "location": rows["location"],
            "year": calendar_years(rows, "year"),
            "value": numbers(rows, "value", missing=GAPS, minimum=0),
        }
    )
    if blank := table["value"].isna().sum():
        account.notify(name, f"Rows without a value: {blank:,}.")
    table = table.dropna(subset="value")
    for row in table.index[table.duplicated(SUPPLY_KEY)][:1]:
        first = table.index[(table[SUPPLY_KEY] == table.loc[row, SUPPLY_KEY]).all(axis="columns")][
            0
        ]
        raise fault(rows, row, f"the series, item, place and year of row {first}. Remove one.")
    return table.reset_index(drop=True)
