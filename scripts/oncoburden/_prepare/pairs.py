"""The data of the mortality-to-incidence ratio: cases and deaths of the same people."""

import numpy as np
import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._prepare.sieve import CELL, Sieve, by_detail
from oncoburden._settings.prepare import PrepareSettings

UNPAIRED = "no matching cases or deaths for the same people, year, sex and age"
TOO_INCOMPLETE = "vital registration that is too incomplete to pair with cases"
AUTOPSY = "verbal autopsy, which is a sample of deaths"

_PEOPLE = [*CELL, "population", "subgroup"]


def select_for_mir(sieve: Sieve, settings: PrepareSettings, account: Account) -> pd.DataFrame:
    """Registries with their own deaths, and national registries with vital registration.

    The years of a registry's period are added up again and dated to their middle. `deaths` are as
    counted; `completeness` is the share of all deaths that their registration holds, or 1.
    """
    sieve.drop(sieve.kept["kind"] == "verbal_autopsy", AUTOPSY)
    sieve.drop(sieve.kept["completeness"] < settings.representative_completeness, TOO_INCOMPLETE)
    _drop_unpaired(sieve)

    cells = sieve.kept
    own = cells.groupby([*_PEOPLE, "source"], observed=True)["measure"].transform("nunique") > 1
    ranks = by_detail(cells)
    ranks.insert(1, "from_elsewhere", ~own)
    sieve.keep_best([*_PEOPLE, "measure"], ["source", "report"], ranks)
    sieve.prefer_whole_populations(CELL)
    sieve.drop_nested_registries(CELL)
    sieve.close(account)

    keys, is_case = _PEOPLE, sieve.kept["measure"] == "incidence"
    cases = sieve.kept.loc[is_case, [*keys, "source", "report", "is_local", "count"]]
    deaths = sieve.kept.loc[~is_case, [*keys, "source", "count", "completeness"]]
    deaths = deaths.fillna({"completeness": 1.0})
    paired = cases.rename(columns={"count": "cases"}).merge(
        deaths.rename(columns={"count": "deaths", "source": "death_source"}), validate="1:1"
    )
    period = ["cause", "source", "report", "death_source", "location", "is_local", "sex", "age"]
    table = paired.groupby(period, observed=True, as_index=False).agg(
        year=("year", "mean"),
        cases=("cases", "sum"),
        deaths=("deaths", "sum"),
        completeness=("completeness", "mean"),
    )
    table = table.assign(year=np.floor(table["year"]), representative=~table["is_local"])
    texts = dict.fromkeys(["cause", "source", "death_source", "location", "sex"], "str")
    table = table.drop(columns=["report", "is_local"]).astype({**texts, "year": int, "age": int})
    return table.sort_values([*CELL, "source", "cases", "deaths"], ignore_index=True)


def _drop_unpaired(sieve: Sieve) -> None:
    is_case = sieve.kept["measure"] == "incidence"
    share = is_case.groupby([sieve.kept[key] for key in _PEOPLE], observed=True).transform("mean")
    sieve.drop(share.isin([0, 1]), UNPAIRED)
