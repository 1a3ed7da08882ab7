"""The public study's attributable shares in 2019, beside published ones."""

from pathlib import Path

import pandas as pd

from finished_run import arguments
from oncoburden._reference.causes import causes

# Percent of the world's lung cancer deaths, which GBD 2019 puts at 2.04 million.
_LUNG = {
    "ambient_pm25": (100 * 0.31 / 2.04, "Yang 2022, doi:10.1016/j.envres.2021.112023"),
    "household_pm25": (100 * 0.08 / 2.04, "Zhou 2024, doi:10.1016/j.jtho.2024.01.014"),
    "high_fasting_glucose": (8.8, "recalled, unverified"),
    "low_fruit": (3.8, "recalled, unverified"),
}


def shares(results: Path) -> pd.DataFrame:
    wanted = {"year": 2019, "sex": "both", "metric": "percent"}
    filters = [
        *((key, "==", value) for key, value in wanted.items()),
        ("age", "in", ["all", "20+"]),
    ]
    table = pd.read_parquet(results / "attributable", filters=filters)
    return table.astype(dict.fromkeys(["cause", "risk", "measure", "location", "age"], "str"))


def against_cunha(ours: pd.DataFrame, data: Path) -> pd.DataFrame:
    """Across the countries of eTables 12 and 13, at ages 20 and over, in points."""
    published = pd.read_csv(data / "published" / "cunha2023_attributable_2019.csv")
    keys = ["measure", "risk", "cause"]
    both = published.merge(ours[ours["age"] == "20+"], on=[*keys, "location"])
    gap = both["val"] - both["percent"]
    return (
        both.assign(gap=gap, distance=gap.abs())
        .groupby(keys)
        .agg(
            countries=("gap", "size"),
            median_distance=("distance", "median"),
            median_gap=("gap", "median"),
            largest_distance=("distance", "max"),
        )
    )


def against_the_world(ours: pd.DataFrame, data: Path) -> pd.DataFrame:
    name = "gbd2019_global_smoking_attributable_by_cancer.csv"
    smoking = pd.read_csv(data / "published" / name).query("year == 2019").set_index("cause")
    published = {("lung", risk): figure for risk, figure in _LUNG.items()} | {
        (slug, "smoking"): (100 * smoking["paf_deaths"][cause.name], "GBD 2019")
        for slug, cause in causes().items()
        if cause.name in smoking.index
    }
    world = ours.query("location == 'Global' and age == 'all' and measure == 'deaths'")
    table = world.set_index(["cause", "risk"])[["val", "lower", "upper", "caveats"]].join(
        pd.DataFrame(published, ["gbd", "source"]).T.rename_axis(["cause", "risk"])
    )
    return table.astype({"gbd": float}).assign(gap=lambda rows: rows["val"] - rows["gbd"])


def against_gaskin(ours: pd.DataFrame, data: Path) -> pd.DataFrame:
    """Gaskin's three models are of miners, and are not GBD's."""
    places = pd.read_csv(data / "reference" / "gbd2019_locations_204.csv")
    published = pd.read_csv(data / "risk" / "exposure" / "radon_11_countries.csv")
    codes = published["country"].map(places.set_index("location_name")["iso3"])
    radon = ours.query("risk == 'radon' and age == 'all' and measure == 'deaths'")
    table = published.filter(like="par_pct").assign(
        ours=codes.map(radon.set_index("location")["val"])
    )
    return table.median().to_frame("median of 11 countries")


def main() -> None:
    results, data = arguments(__doc__)
    ours = shares(results)
    for compare in against_cunha, against_the_world, against_gaskin:
        print(compare(ours, data).to_string(na_rep="", float_format="{:.1f}".format), end="\n\n")


if __name__ == "__main__":
    main()
