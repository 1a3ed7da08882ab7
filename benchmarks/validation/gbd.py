"""The public study beside GBD 2019: the world's totals, and each country's deaths."""

import pandas as pd

from all_causes import SITES
from finished_run import estimates
from oncoburden._reference.causes import causes
from validation.scores import Row, as_other, by_kind, scored
from validation.studies import CANCERS, LAST_YEAR, Studies, with_kind_of_data

_MEASURES = {"Deaths": "deaths", "DALYs": "dalys", "Incidence": "incidence"}
# From the abstract of Lin 2022, doi:10.1111/ecc.13689, which reports GBD 2019's results.
_LARYNX_DALYS = {"val": 3_260_000, "lower": 3_034_634, "upper": 3_511_354}


def numbers(studies: Studies) -> pd.DataFrame:
    return estimates(studies.public, metric="number", age="all", year=LAST_YEAR)


def deaths_by_country(studies: Studies) -> pd.DataFrame:
    """Our World in Data's copy has whole numbers, and no intervals."""
    table = studies.published("gbd2019_owid_cancer_deaths_by_type.csv")
    table = table[table["Year"] == LAST_YEAR].dropna(subset="Code").set_index("Code")
    columns = {c: table.filter(like=f"Deaths - {SITES[c][0]}").iloc[:, 0] for c in CANCERS}
    theirs = pd.concat(columns, names=["cause", "location"]).rename("other").reset_index()
    pairs = numbers(studies).query("measure == 'deaths'").merge(theirs[theirs["other"] > 0])
    return with_kind_of_data(pairs, studies.public)


def rows(studies: Studies) -> list[Row]:
    slugs = {causes()[slug].name: slug for slug in CANCERS}
    theirs = studies.published("gbd2019_global_headlines.csv")
    theirs = theirs.replace({"cause": slugs, "measure": _MEASURES})
    theirs.loc[len(theirs)] = {"cause": "larynx", "measure": "dalys", **_LARYNX_DALYS}
    world = numbers(studies).query("location == 'Global'").merge(as_other(theirs))
    found = [
        scored(f"{cause} {measure}", "world", world.query("cause == @cause & measure == @measure"))
        for measure, cause in pd.MultiIndex.from_product([_MEASURES.values(), CANCERS])
    ]
    pairs = deaths_by_country(studies)
    for cause in CANCERS:
        found += by_kind(f"{cause} deaths", pairs[pairs["cause"] == cause])
    return found
