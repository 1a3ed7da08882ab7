"""Cigarettes per smoker and day, scaled so that all smokers together smoke the supply."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.errors import InputError
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.surveys.inputs import reporting
from oncoburden._risk.surveys.supply import model_supply
from oncoburden._risk.tobacco.quantities import (
    FIRST_ADULT_AGE,
    TOBACCO_AGES,
    Quantity,
    TobaccoGrid,
    Values,
    held_caveats,
    remembered,
)
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.kernels import Floats

ITEM = "cigarettes"
DAYS = 365
MOST_IMPLAUSIBLE_GROUPS = 12
MOST_PER_DAY = 60
"""GBD's limit on one smoker's amount (estimate_pack_years.R), here a limit on a mean."""

_IS_ADULT = TOBACCO_AGES >= FIRST_ADULT_AGE
# Cunha 2023, appendix, "Supply-side estimation": over sex, and ages 10-14, 15-19 and 20+.
_BAND = np.minimum(np.arange(len(TOBACCO_AGES)), 2)
_MOST = np.array([[5, 20, 38], [5, 18, 35]])[:, _BAND]
_LEAST = np.array([0, 0, 3])[_BAND]


def smoked_per_adult(people: Floats, prevalence: NDArray, amount: NDArray) -> NDArray:
    """Cigarettes in a year. `people` ends in sex and age, and the others in those and draw."""
    adults = people * _IS_ADULT
    shares = (adults / adults.sum(axis=(-2, -1), keepdims=True)).astype(amount.dtype)
    smoked = np.einsum("...sa,...sad->...d", shares, prevalence * amount)
    return DAYS * np.maximum(smoked, 1e-9)[..., None, None, :]


def _at(layout: TobaccoGrid, rows: pd.DataFrame) -> tuple[NDArray, NDArray]:
    """Each row's location, and the nearest of the models' years."""
    frame = layout.frame
    place = frame.locations.codes.get_indexer(pd.Index(rows["location"]))
    return place, (rows["year"].to_numpy() - frame.years[0]).clip(0, len(frame.years) - 1)


def implausible(
    layout: TobaccoGrid, rows: pd.DataFrame, prevalence: Floats, amount: Floats
) -> pd.Series:
    """Whether a supply, shared out among the smokers, puts too many groups outside the limits."""
    at = _at(layout, rows)
    people = layout.population.to_numpy()[at][..., -len(TOBACCO_AGES) :]
    smokers, pattern = (layout.on_frame(values)[at][..., None] for values in (prevalence, amount))
    supply = rows["value"].to_numpy()[:, None, None, None]
    per_day = (pattern * supply / smoked_per_adult(people, smokers, pattern))[..., 0]
    outside = ((per_day >= _MOST) | (per_day <= _LEAST)).sum(axis=(1, 2))
    return pd.Series(outside > MOST_IMPLAUSIBLE_GROUPS, rows.index)


def cigarette_supply(
    layout: TobaccoGrid,
    supply: pd.DataFrame,
    prevalence: Floats,
    amount: Floats,
    settings: StgprSettings,
    out: RiskWriter,
    is_per_smoker: bool,
) -> Quantity:
    """Per adult and year, with one sex and one age.

    With `is_per_smoker`, gaps are filled with other places' and years' supply per smoker. Supply
    per adult would give absurd amounts where few smoke, but only that can predict prevalence.
    A subnational unit without a series takes its country's supply per smoker.
    """
    rows, frame = supply[supply["item"] == ITEM], layout.frame
    if rows.empty:
        names = ", ".join(supply["source"].unique()) or "risk.smoking.supply"
        raise InputError(f'{names}: no row has the item "{ITEM}". Set the source\'s `item`.')
    if others := sorted(set(supply["item"]) - {ITEM}):
        out.notify(f"Items of supply that are not {ITEM}, and so not used: {', '.join(others)}.")
    adults = layout.population.to_numpy()[..., -len(TOBACCO_AGES) :] * _IS_ADULT
    smokers = np.average(layout.on_frame(prevalence), axis=(2, 3), weights=adults, keepdims=True)
    smokers = np.maximum(smokers, 1e-9)
    with held_caveats(out) as caveats, reporting(out, rows) as account:
        dropped = implausible(layout, rows, prevalence, amount)
        if is_per_smoker:
            rows = rows.assign(value=rows["value"] / smokers[_at(layout, rows)].ravel())
        model = model_supply(rows, frame.locations, frame.years, settings, account, ITEM, dropped)
    caveats += layout.borrowing(rows[~dropped], "cigarette supply")

    table, leaves = frame.locations.table, np.array(frame.leaves)
    country = frame.locations.codes.get_indexer(pd.Index(table["country"]))[leaves]
    origin = np.where(table["location"].isin(rows["location"]).to_numpy()[leaves], leaves, country)
    ratio = np.ones_like(smokers)
    ratio[leaves] = smokers[leaves] / (1 if is_per_smoker else smokers[origin])
    factor = layout.on_leaves(ratio)
    found = layout.modelled(model, "cigarette supply", caveats, origin.tolist())
    return replace(
        found,
        mean=found.mean * factor,
        draws=lambda leaf: found.draws(leaf) * factor[leaf, ..., None].astype(np.float32),
    )


def scaled_to(
    supply: Quantity, amount: Quantity, current: Quantity, layout: TobaccoGrid
) -> Quantity:
    def scale(people: Floats, total: NDArray, prevalence: NDArray, pattern: NDArray) -> NDArray:
        factor = total / smoked_per_adult(people, prevalence, pattern)
        return np.minimum(pattern * factor, MOST_PER_DAY)

    def draws(leaf: int) -> Values:
        return scale(layout.people[leaf], *(q.draws(leaf) for q in (supply, current, amount)))

    mean = scale(layout.people, *(q.mean[..., None] for q in (supply, current, amount)))[..., 0]
    return Quantity(mean, remembered(draws), (*amount.caveats, *supply.caveats), amount.cv)
