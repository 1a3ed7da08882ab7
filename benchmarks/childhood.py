"""A finished run of examples/childhood.yaml, beside Force 2019 and GBD 2017's deaths."""

from pathlib import Path

import pandas as pd

from finished_run import arguments, estimates, gbd_ids, markdown
from oncoburden._reference.tables import reference_table
from oncoburden._results.aggregates import SDI_QUINTILES

AGES = ["0-4", "5-9", "10-14", "15-19"]
# In hundreds: each age group's estimate and its limits.
_TABLE_11 = {
    "ylls": [
        (41322, 36817, 45646),
        (25346, 22625, 27743),
        (21601, 18749, 24583),
        (24096, 22509, 25449),
    ],
    "ylds": [(1373, 837, 2144), (839, 526, 1297), (461, 311, 650), (459, 324, 626)],
    "dalys": [
        (42694, 38052, 47216),
        (26185, 23446, 28683),
        (22062, 20238, 23608),
        (24555, 22918, 25897),
    ],
}
TABLE_11 = pd.DataFrame(
    [
        (measure, age, *(100 * value for value in values))
        for measure, by_age in _TABLE_11.items()
        for age, values in zip(AGES, by_age, strict=True)
    ],
    columns=["measure", "age", "val", "lower", "upper"],
)
GROUPS = {
    "acute_lymphoid_leukaemia": "ALL",
    "acute_myeloid_leukaemia": "AML",
    "leukaemias_nos": "Leukaemias NOS",
    "non_hodgkin": "NHL",
    "hodgkin": "HL",
    "brain": "Brain and nervous system",
    "liver": "Liver",
    "kidney": "Renal",
    "other_rare_cancers": "Other rare",
    "other_malignant": "Uncategorised",
    "all_cancers": "All cancers",
}
GBD_AGE_IDS = [1, 6, 7, 8]
# GBD 2017's ids for leukaemia, which is not given by type, and for other malignant cancers.
GBD_2017_IDS = {487: "leukaemia", 489: "other_malignant"}
COMPARED = ["leukaemia", "non_hodgkin", "hodgkin", "brain", "liver", "kidney", "other_malignant"]


def beside_table_11(numbers: pd.DataFrame) -> pd.DataFrame:
    world = numbers.query("cause == 'all_cancers' and location == 'Global'")
    ours = world.set_index(["measure", "age"])[["val", "lower", "upper"]].sort_index() / 1000
    columns = {}
    for measure in _TABLE_11:
        counts = TABLE_11["val"][TABLE_11["measure"] == measure]
        name, own = measure[:-1].upper() + "s", ours.loc[measure].loc[[*AGES, "0-19"]]
        columns[name] = own.apply(lambda row: "{:,.0f} ({:,.0f}–{:,.0f})".format(*row), axis=1)
        paper = pd.Series([*counts, sum(counts)], own.index) / 1000
        columns[f"Paper's {name}"] = paper.map("{:,.0f}".format)
    return pd.DataFrame(columns).rename_axis("Age, in thousands")


def by_group(numbers: pd.DataFrame) -> pd.DataFrame:
    dalys = numbers.query("measure == 'dalys'")
    by_age = dalys.query("location == 'Global'").pivot(index="cause", columns="age", values="val")
    by_sdi = dalys.query("age == '0-19'").pivot(index="cause", columns="location", values="val")
    table = by_age[[*AGES, "0-19"]].join(by_sdi[list(SDI_QUINTILES)]).loc[list(GROUPS)] / 1000
    return table.rename(GROUPS).map("{:,.0f}".format).rename_axis("DALYs, in thousands")


def beside_gbd_deaths(numbers: pd.DataFrame, folder: Path) -> list[pd.DataFrame]:
    """By cause, and by super-region."""
    gbd = pd.read_csv(folder / "gbd2017_deaths_by_country_sex_age_2017.csv.gz")
    gbd["cause"] = gbd["cause"].map(gbd_ids() | GBD_2017_IDS)
    gbd = gbd[gbd["age"].isin(GBD_AGE_IDS) & (gbd["cause"] != "other_neoplasms")].dropna()
    regions = reference_table("locations").set_index("gbd_id")["super_region"]
    ours = numbers.query("measure == 'deaths' and age == '0-19'")
    by_cause = gbd.groupby("cause")["deaths_number"].sum()
    pairs = [
        (
            ours.query("location == 'Global'").set_index("cause")["val"],
            by_cause[COMPARED].rename_axis("Cause"),
        ),
        (
            ours.query("cause == 'all_cancers'").set_index("location")["val"],
            gbd.groupby(gbd["location"].map(regions).rename("Place"))["deaths_number"].sum(),
        ),
    ]
    pairs[0][1]["all_cancers"] = by_cause.sum()
    return [
        pd.DataFrame({"Deaths": own[theirs.index], "GBD 2017": theirs}).map("{:,.0f}".format)
        for own, theirs in pairs
    ]


def ratios(results: Path) -> pd.DataFrame:
    rows = estimates(results, "ratios", cause="all_cancers", measure="dalys").set_index("location")
    shown = rows.loc[["Global", *SDI_QUINTILES], ["val", "lower", "upper"]]
    text = shown.apply(lambda row: "{:.3f} ({:.3f}–{:.3f})".format(*row), axis=1)
    return text.to_frame("Childhood ÷ adult DALY rate").rename_axis("Place")


def main() -> None:
    results, data_dir = arguments(__doc__)
    numbers = estimates(results, metric="number")
    deaths = beside_gbd_deaths(numbers, data_dir / "published")
    for table in (beside_table_11(numbers), by_group(numbers), *deaths, ratios(results)):
        print(markdown(table))


if __name__ == "__main__":
    main()
