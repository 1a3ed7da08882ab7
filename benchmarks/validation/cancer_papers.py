"""Our results beside the tables of Cunha 2023, Force 2019 and Rumgay 2021."""

import pandas as pd

from alcohol_rumgay import beside_the_paper
from childhood import TABLE_11
from finished_run import estimates
from validation.scores import Row, as_other, by_kind, scored
from validation.studies import LAST_YEAR, Studies, with_kind_of_data

_CELL = ["cause", "location", "measure"]


def cunha(studies: Studies) -> list[Row]:
    """Both cancers together, in the half of the countries for which we have the tables."""
    shares = as_other(studies.published("cunha2023_attributable_2019.csv"), "percent")
    burden = as_other(studies.published("cunha2023_burden_2019.csv"))
    burden = burden[burden["location"].isin(shares["location"])]
    ours = estimates(studies.public, metric="number", age="20+", year=LAST_YEAR)
    pairs = with_kind_of_data(ours.merge(burden), studies.public)
    found = []
    for measure, own in pairs.groupby("measure", sort=False):
        found += by_kind(f"lip, oral and pharynx {measure}", own)

    ours = estimates(studies.public, "attributable", metric="percent", age="20+", year=LAST_YEAR)
    weights = pairs.query("measure == 'deaths'").set_index(_CELL)["other"].rename("weight")
    both = ours.merge(shares).join(weights, on=_CELL, how="inner")
    # Shares are weighted by the paper's deaths, so that their ratio of totals has a meaning.
    values = ["val", "lower", "upper", "other", "other_lower", "other_upper"]
    both[values] = both[values].mul(both["weight"], axis="index")
    for risk, own in with_kind_of_data(both, studies.public).groupby("risk"):
        found += by_kind(f"{risk} share of their deaths", own)
    return found


def force(studies: Studies) -> list[Row]:
    ours = estimates(studies.childhood, cause="all_cancers", location="Global", metric="number")
    pairs = ours.merge(as_other(TABLE_11))
    return [
        scored(f"childhood {measure}", "world, by age", own)
        for measure, own in pairs.groupby("measure", sort=False)
    ]


def rumgay(studies: Studies) -> list[Row]:
    ours = pd.read_parquet(studies.alcohol / "alcohol_cases.parquet")
    pairs = beside_the_paper(ours, studies.data_dir).rename(
        columns={"val_paper": "other", "lower_paper": "other_lower", "upper_paper": "other_upper"}
    )
    world = "location == 'Global' and level == 'all'"
    chosen = {
        ("alcohol cases", "world, by sex"): "metric == 'cases' and site == 'all' and sex != 'both'",
        ("alcohol cases", "world, by site"): "metric == 'cases' and site != 'all'",
        ("alcohol share", "world, by site"): "metric == 'paf' and site != 'all'",
    }
    found = [scored(*names, pairs.query(f"{world} and {rows}")) for names, rows in chosen.items()]
    places = pairs[pairs["location"] != "Global"]
    return [*found, scored("alcohol share", "four regions and Mongolia", places)]
