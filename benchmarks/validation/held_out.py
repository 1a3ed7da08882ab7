"""CODEm is fitted again without some countries or years, and predicts their registered deaths.

Noise reduction, the choice of covariates and the ranking are all repeated. Preparation and the
MIRs are not, and CoDCorrect is left out.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._mortality.codem.hybrid import Inputs, estimate
from oncoburden._reference.causes import causes
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings
from validation.scores import Row, scored
from validation.studies import CANCERS, DRAWS, KNOCK_OUTS, LAST_YEAR, Studies

FOLDS = 5
LAST_YEARS = 5


def countries(studies: Studies) -> list[Row]:
    """Each fold lacks a fifth of the countries: their deaths, and their registries' cases too."""
    return _rows(studies, list(range(FOLDS)), "countries with registered deaths")


def last_years(studies: Studies) -> list[Row]:
    return _rows(studies, [None], "countries with registered deaths then")


def _rows(studies: Studies, folds: list[int | None], where: str) -> list[Row]:
    predict = partial(_predicted, studies.blind / "work")
    with ProcessPoolExecutor(studies.cores, initializer=threadpool_limits, initargs=(1,)) as pool:
        found = pd.concat(pool.map(predict, product(CANCERS, SEXES, folds)))
    rows = []
    for cause in CANCERS:
        totals = found.loc[cause].groupby(level=0).sum()
        draws = totals.drop(columns="observed").to_numpy()
        # What was registered has Poisson noise, which the estimates' intervals leave out.
        lower, upper = np.percentile(generator(0, cause).poisson(draws), [2.5, 97.5], axis=1)
        pairs = {"val": draws.mean(axis=1), "lower": lower, "upper": upper}
        rows.append(
            scored(
                f"{cause} deaths",
                where,
                pd.DataFrame(pairs).assign(other=totals["observed"].to_numpy()),
            )
        )
    return rows


def _predicted(work: Path, task: tuple[str, str, int | None]) -> pd.DataFrame:
    """By cause and location: the `observed` deaths in the held-out cells, and each draw of them."""
    cause, sex, fold = task
    points = read_table(work / "mortality" / "points" / f"{cause}.parquet")
    stars, demography = (
        read_table(work / "prepared" / "stars.parquet"),
        read_dataset(work / "demography.nc"),
    )
    if fold is None:
        is_held = points["year"] > LAST_YEAR - LAST_YEARS
    else:
        places = generator(0, "folds", cause).permutation(sorted(set(points["location"])))
        is_held = points["location"].isin(places[fold::FOLDS])
        # A country without data is never in the data-rich model.
        stars = stars.iloc[:0]
    inputs = Inputs(
        points[~is_held], stars, demography, read_dataset(work / "mortality" / "covariates.nc")
    )
    test = points[is_held & (points["sex"] == sex) & (points["kind"] != "registry")]
    years = int(demography["year"][0]), LAST_YEAR
    settings = CodemSettings(holdouts=KNOCK_OUTS), NoiseSettings()
    streams = partial(generator, 0, "held out", cause, sex)
    result = estimate(causes()[cause], sex, inputs, years, DRAWS, *settings, streams, Account(""))
    cells = demography.sel(sex=[sex]).transpose(*DIMS)
    model, all_causes = result.hybrid, cells["population"] * cells["death_rate"]
    sample, found = model.sampler(streams), {}
    for location, own in test.groupby("location", observed=True):
        at = own["year"].to_numpy() - years[0], 0, np.searchsorted(AGES, own["age"])
        # The share of the country's deaths that were registered.
        share = own["sample_size"].to_numpy() / all_causes.sel(location=location).to_numpy()[at]
        draws = share @ sample(model.grid.locations.index(location))[at]
        found[cause, location] = [own["deaths"].sum(), *draws]
    return pd.DataFrame(found, ["observed", *range(DRAWS)]).T
