"""Why the public study's alcohol share of lip and oral cancer deaths differs from Cunha 2023's.

Each variant is worked out from the input files by sex, with no ages and none of the models.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import gamma

from finished_run import arguments
from oncoburden._core.artefacts import read_dataset
from oncoburden._core.draws import Draws
from oncoburden._core.grid import AGE_LABELS, AGES, SEXES
from oncoburden._core.locations import Locations
from oncoburden._fractions.folder import RiskFolder

_CAUSE = "lip_oral"
_FROM_20 = list(AGE_LABELS[AGES.index(20) :])
_EDGES = np.linspace(0, 150, 601)
_SEXES = {"MLE": 1.171, "FMLE": 1.258}


def fractions(output_dir: Path, cause: str) -> Iterator[tuple[str, Draws]]:
    """Each location's, over year, sex, the ages from 20 and draw."""
    locations = Locations.of(read_dataset(output_dir / "work" / "demography.nc"))
    with RiskFolder.read(output_dir / "work" / "risk" / "fractions" / "alcohol").open(
        cause
    ) as file:
        for leaf, location in enumerate(locations.codes[locations.is_leaf]):
            yield location, file.paf(leaf)[:, :, -len(_FROM_20) :]


def deaths_of(output_dir: Path, cause: str) -> xr.DataArray:
    """In 2019, over location, sex and the ages from 20."""
    wanted = {"cause": cause, "measure": "deaths", "metric": "number", "year": 2019}
    estimates = pd.read_parquet(
        output_dir / "estimates", filters=[(key, "==", value) for key, value in wanted.items()]
    )
    return (
        estimates.astype({"location": str, "sex": str, "age": str})
        .set_index(["location", "sex", "age"])["val"]
        .to_xarray()
        .sel(sex=list(SEXES), age=_FROM_20)
    )


def shares(output_dir: Path, data_dir: Path) -> pd.DataFrame:
    """In percent, for the countries that every input has."""
    paper = pd.read_csv(data_dir / "published" / "cunha2023_attributable_2019.csv")
    paper = paper.query("risk == 'alcohol' and measure == 'deaths' and cause == @_CAUSE")
    covariates = pd.read_csv(data_dir / "covariates" / "covariates_204_1980_2019.csv.gz")
    who = pd.read_csv(data_dir / "risk" / "exposure" / "who_gisah_alcohol_2010_wide.csv")
    who = who.pivot(index="iso3", columns="sex")
    curve = pd.read_csv(data_dir / "risk" / "rr" / "gbd_alcohol_cancer_curves.csv")
    curve = curve.query("cause_name == 'Lip and oral cavity cancer'")
    doses = (_EDGES[1:] + _EDGES[:-1]) / 2
    excess = np.interp(doses, curve["exposure_grams_per_day"], curve["mean_rr"]) - 1

    deaths, ours, male = deaths_of(output_dir, _CAUSE), {}, {}
    for location, draws in fractions(output_dir, _CAUSE):
        own = deaths.sel(location=location).to_numpy()
        ours[location] = 100 * np.average(draws[-1].mean(axis=-1), weights=own)
        male[location] = own[0].sum() / own.sum()
    table = pd.DataFrame(
        {
            "paper": paper.set_index("location")["percent"],
            "ours": ours,
            "litres": covariates.query("year == 2019").set_index("iso3")["alcohol_litres_15plus"],
            "older_litres": who["apc_total_litres", "BTSX"],
        }
    ).dropna()
    drink = who["current_pct"].loc[table.index, list(_SEXES)].to_numpy() / 100
    pattern = who["g_day_drinkers"].loc[table.index, list(_SEXES)].to_numpy()
    men, variation = table.index.map(male).to_numpy(), np.array(list(_SEXES.values()))[:, None]

    def direct(litres: pd.Series, density: float = 789, keep_tail: bool = False) -> np.ndarray:
        per_adult = litres.clip(1e-3).to_numpy()[:, None] * density / 365
        grams = pattern * per_adult / (drink * pattern).mean(axis=1, keepdims=True)
        below = gamma.cdf(_EDGES, variation**-2, scale=grams[..., None] * variation**2)
        inside, mass = np.diff(below) @ excess, below[..., -1]
        mean = inside + (1 - mass) * excess[-1] if keep_tail else inside / mass
        paf = 1 - 1 / (1 + drink * mean)
        return np.asarray(100 * (men * paf[:, 0] + (1 - men) * paf[:, 1]))

    return table.assign(
        no_ages=direct(table["litres"]),
        at_1000_g=direct(table["litres"], 1000),
        tail_kept=direct(table["litres"], keep_tail=True),
        older_edition=direct(table["older_litres"]),
    )


def main() -> None:
    table = shares(*arguments(__doc__))
    gaps = table.drop(columns=["paper", "litres", "older_litres"]).sub(table["paper"], axis="index")
    summary = pd.DataFrame({"median_gap": gaps.abs().median(), "signed": gaps.median()})
    print(f"{len(table)} countries", summary.round(1).to_string(), sep="\n")
    print(table.loc[gaps["ours"].abs().nlargest(10).index].round(1).to_string())


if __name__ == "__main__":
    main()
