"""The six measures in a simulated world, from its true cases, deaths and survival.

Patients are followed month by month as they age, where the workflow takes GBD's yearly short cuts.
It shares only the published constants with the workflow.
"""

import numpy as np
import xarray as xr
from scipy.interpolate import PchipInterpolator
from scipy.special import expit, logit

from oncoburden._core.grid import AGE_LABELS, AGES, DIMS, SEXES
from oncoburden._reference.tables import reference_table
from oncoburden._simulate.places import COUNTRIES, FIRST_COUNTED_YEAR, MID_AGES, YEARS, Array
from oncoburden._simulate.survival import relative_survival
from oncoburden._simulate.world import World, of_cause

PHASES = ["terminal", "metastatic", "diagnosis", "controlled"]

_MONTHS = np.arange(121.0)
_OLDEST = 105
_IS_COUNTED = YEARS >= FIRST_COUNTED_YEAR


def true_burden(world: World, cause: str) -> xr.Dataset:
    """Each measure, at the published disability weights, and `people` in each phase."""
    deaths, cases = (of_cause(x[:, _IS_COUNTED], cause) for x in (world.deaths, world.cases))
    mir = np.divide(deaths, cases, out=np.zeros_like(deaths), where=cases > 0)
    # The rate of an age group that holds nobody does not matter.
    rates = world.demography.deaths.clip(1e-9) / world.demography.population.clip(1e-9)
    months = reference_table("phase_durations").set_index("cause").loc[cause, PHASES[:-1]]
    people = cases[..., None] * [
        years_in_phases(
            relative_survival(cause, ratio, _MONTHS / 12) * background_survival(rate[_IS_COUNTED]),
            np.array(months, float),
        )
        for ratio, rate in zip(mir, rates, strict=True)
    ]
    ylls, ylds = years_lost(deaths), people @ _weights()[0]
    measures = {"deaths": deaths, "incidence": cases, "prevalence": people.sum(axis=-1)}
    measures |= {"ylls": ylls, "ylds": ylds, "dalys": ylls + ylds}
    labels = COUNTRIES["location"].tolist(), YEARS[_IS_COUNTED], list(SEXES), list(AGE_LABELS)
    burden = xr.Dataset(
        {name: (DIMS, values) for name, values in measures.items()},
        dict(zip(DIMS, labels, strict=True)),
    )
    return burden.assign(people=((*DIMS, "phase"), people))


def background_survival(rates: Array) -> Array:
    """Over `rates` and `_MONTHS`, from the middle of each group. Log rates are linear in age."""
    reached = MID_AGES[:, None] + (_MONTHS[1:] - 0.5) / 12
    shares = np.array([np.interp(reached, MID_AGES, one) for one in np.eye(len(AGES))])
    hazard = np.exp(np.tensordot(np.log(rates), shares, 1)) / 12
    return np.exp(-np.insert(hazard.cumsum(axis=-1), 0, 0, axis=-1))


def years_in_phases(alive: Array, durations: Array) -> Array:
    """A patient's expected years in `PHASES`, from the share `alive` at `_MONTHS`.

    The time of those who die within ten years fills the phases in order, up to their `durations`.
    """
    lived = _MONTHS[1:, None] - 0.5
    of_dead = np.diff(np.minimum(lived, [0, *durations.cumsum(), np.inf]))
    of_survivors = [0, 0, durations[-1], _MONTHS[-1] - durations[-1]]
    return (-np.diff(alive) @ of_dead + alive[..., -1:] * of_survivors) / 12


def years_lost(deaths: Array) -> Array:
    """A smooth curve spreads the cancer's own deaths over single years of age."""
    table = reference_table("life_table").query("round == 'gbd2019'")
    expectancy = np.interp(np.arange(_OLDEST) + 0.5, table["age"], table["life_expectancy"])
    by_then = PchipInterpolator([*AGES, _OLDEST], np.insert(deaths.cumsum(-1), 0, 0, -1), axis=-1)
    return np.add.reduceat(np.diff(by_then(np.arange(_OLDEST + 1))) * expectancy, AGES, axis=-1)


def possible_weights(rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Over `shape` and `PHASES`: independent, logit-normal and as wide as the published limits."""
    mean, lower, upper = logit(_weights())
    return np.asarray(expit(rng.normal(mean, (upper - lower) / 3.92, (*shape, len(PHASES)))))


def _weights() -> Array:
    table = reference_table("disability_weights").set_index("state")
    return table.loc[PHASES, ["mean", "lower", "upper"]].to_numpy().T
