"""The ten largest gaps to GBD's deaths in 2019, each beside what the country's own data say."""

from pathlib import Path

import pandas as pd

from all_causes import SITES
from finished_run import arguments, estimates, gbd_ids, markdown
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._reference.tables import reference_table
from validation.gbd import deaths_by_country
from validation.studies import CANCERS, LAST_YEAR, Studies

_PAIR = ["cause", "location"]
_LAST_YEARS_OF_CASES = 5


def registered_deaths(results: Path) -> pd.Series:
    """In 2019, after redistribution."""
    rows = read_table(results / "work" / "prepared" / "deaths.parquet")
    rows = rows[(rows["year"] == LAST_YEAR) & rows["representative"]]
    return rows.astype(dict.fromkeys(_PAIR, "str")).groupby(_PAIR)["deaths"].sum()


def cases_at_registries_rates(results: Path) -> pd.Series:
    """Their latest rates by sex and age, times the whole country's people in 2019."""
    rows = read_table(results / "work" / "prepared" / "incidence.parquet")
    rows = rows.astype(dict.fromkeys([*_PAIR, "sex"], "str"))
    rows = rows[rows["year"] > rows.groupby(_PAIR)["year"].transform("max") - _LAST_YEARS_OF_CASES]
    cells = rows.groupby([*_PAIR, "sex", "age"])[["cases", "person_years"]].sum()
    people = read_dataset(results / "work" / "demography.nc")["population"].sel(year=LAST_YEAR)
    cells = cells.join(people.to_series(), on=["location", "sex", "age"])
    return (cells["cases"] / cells["person_years"] * cells["population"]).groupby(_PAIR).sum()


def published_cases(studies: Studies) -> tuple[pd.Series, pd.Series]:
    """GBD's for 2019, and GLOBOCAN's for 2022."""
    gbd = studies.published("gbd2019_incidence_number_by_country_sex.csv.gz")
    codes = reference_table("locations").set_index("gbd_id")["location"]
    gbd = gbd[(gbd["year"] == LAST_YEAR) & (gbd["sex"] < 3)]
    gbd = gbd.assign(cause=gbd["cause"].map(gbd_ids()), location=gbd["location"].map(codes))
    iarc = studies.published("globocan2022_incidence_country_site.csv")
    slugs = {code: cause for cause in CANCERS for code in SITES[cause][1]}
    iarc = iarc.assign(cause=iarc["Cancer code"].map(slugs), location=iarc["Alpha-3 code"])
    cunha = studies.published("cunha2023_burden_2019.csv")
    cunha = cunha.query("measure == 'incidence' and metric == 'number' and sex == 'both'")
    cases = gbd.groupby(_PAIR)["incidence_number"].sum()
    return cases.combine_first(cunha.set_index(_PAIR)["val"]), iarc.groupby(_PAIR)["Number"].sum()


def main() -> None:
    results, data_dir = arguments(__doc__)
    studies = Studies(data_dir, results, 1, finished=results)
    pairs = deaths_by_country(studies).set_index(_PAIR)
    gap = (pairs["val"] - pairs["other"]) / pairs.groupby("cause")["other"].transform("sum")
    cases = estimates(results, measure="incidence", metric="number", age="all", year=LAST_YEAR)
    gbd_cases, globocan = published_cases(studies)
    counts = {
        "Deaths": pairs["val"],
        "GBD's": pairs["other"],
        "Registered": registered_deaths(results),
        "Cases": cases.set_index(_PAIR)["val"],
        "GBD's ": gbd_cases,
        "At registries' rates": cases_at_registries_rates(results),
        "GLOBOCAN 2022": globocan,
    }
    largest = gap.abs().nlargest(10).index
    table = (pd.DataFrame(counts).loc[largest] / 1000).map("{:,.1f}".format).replace("nan", "")
    table.insert(0, "Gap", gap[largest].map("{:+.1%}".format))
    table.index = pd.Index([f"{place}, {cause}" for cause, place in largest], name="In thousands")
    print(markdown(table))


if __name__ == "__main__":
    main()
