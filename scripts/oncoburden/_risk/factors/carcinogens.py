"""Occupational carcinogens other than asbestos, from who works in which industry."""

from collections.abc import Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH
from oncoburden._core.locations import LEVELS
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import Array, Exposure, load_amount, load_categories, load_exposure
from oncoburden._risk.factors.categorical import write_exposures
from oncoburden._risk.factors.continuous import people_from
from oncoburden._risk.factors.effects import load_effects
from oncoburden._risk.fractions import RiskWriter, write_risk
from oncoburden._settings.risk_factors import CarcinogenSettings

FIRST_AGE = 15

# From IHME's published code for GBD 2019.
_LONG_YEARS, _SHORT_YEARS = 25, 10
_SHORT_LATENCY = ("occupational_benzene", "occupational_formaldehyde")
_HIGH_IF_DEVELOPED, _HIGH_ELSEWHERE = 0.1, 0.5
_ROUNDING = 0.02


def ever_exposed(current: Array, turnover: Array, people: Array, window: int) -> Array:
    """The share ever exposed, over location, year, sex and age, in the years of `people`.

    Their number is the turnover times the number exposed now. It is spread over ages by each
    cohort's exposure in the last `window` years, which `current` must reach back to.
    """
    years, ages = people.shape[1], people.shape[-1]
    past = np.zeros(people.shape)
    for lag in range(window):
        # The group that the middle of each present age group was in then.
        then = np.floor(np.arange(ages) + 0.5 - lag / AGE_WIDTH).astype(int)
        end = current.shape[1] - lag
        past += current[:, end - years : end][..., then.clip(0)] * (then >= 0)
    now = (current[:, -years:] * people).sum(axis=-1, keepdims=True)
    accrued = (past * people).sum(axis=-1, keepdims=True)
    return np.minimum(turnover * now * past / np.where(accrued == 0, 1, accrued), 1)


@dataclass(frozen=True)
class _Workforce:
    """Over the study's years and those of the window before them."""

    employment: Exposure
    industries: Mapping[str, Exposure]
    people: Array

    def exposed(self, rates: pd.DataFrame, turnover: Exposure, window: int) -> tuple[Array, Array]:
        """The share ever exposed, and its standard error from those of the inputs."""
        pairs = [
            (self.industries[industry], rate, se)
            for industry, rate, se in rates[["industry", "rate", "se"]].to_numpy()
        ]
        intensity = sum(share.mean * rate for share, rate, _ in pairs)
        error = np.sqrt(sum((s.se * rate) ** 2 + (s.mean * se) ** 2 for s, rate, se in pairs))
        shape = (len(self.people), self.people.shape[1] + _LONG_YEARS, *self.people.shape[2:])

        def ever(work: int = 0, industry: int = 0, turn: int = 0) -> Array:
            working = self.employment.mean + work * self.employment.se
            current = np.broadcast_to(working * (intensity + industry * error), shape)
            return ever_exposed(current, turnover.mean + turn * turnover.se, self.people, window)

        mean = ever()
        moved = np.array([ever(work=1), ever(industry=1), ever(turn=1)])
        return mean, np.linalg.norm(moved - mean, axis=0)


def carcinogens(
    context: RiskContext, settings: CarcinogenSettings, folders: Mapping[str, str | Path]
) -> None:
    with ExitStack() as stack:
        outs = {
            risk: stack.enter_context(write_risk(folder, context, settings.counterfactual))
            for risk, folder in folders.items()
        }
        first, *others = outs.values()
        workforce = _workforce(context, settings, first)
        rates = context.table(settings.exposure_rates)
        _check_industries(rates, workforce.industries)
        first.add_source_caveats(settings.exposure_rates)
        first.add_caveat("derived", "Exposure is inferred from employment, industry and turnover.")
        for out in others:
            out.caveats += first.caveats
        high = _high_share(context, settings)
        for risk, out in outs.items():
            _estimate(context, settings, risk, workforce, rates[rates["risk"] == risk], high, out)


def _check_industries(rates: pd.DataFrame, industries: Collection[str]) -> None:
    """Stop at the first rate of an industry that the source of industries lacks."""
    unknown = rates[~rates["industry"].isin(list(industries))]
    if len(unknown):
        first = unknown.iloc[0]
        raise InputError(
            f'{rates.attrs["file"]}, row {first["row"]}: industry "{first["industry"]}" is not a '
            f"category of the source of industries: {', '.join(industries)}. Name them alike."
        )


def _workforce(context: RiskContext, settings: CarcinogenSettings, out: RiskWriter) -> _Workforce:
    years = range(context.years[0] - _LONG_YEARS, context.years[-1] + 1)
    employment = load_exposure(context, settings.employment, out, FIRST_AGE, True, years)
    if employment.mean.shape[-1] == 1:
        out.add_caveat(
            "stand-in", "Employment is not given by age, so the old work as much as anyone."
        )
    industries = load_categories(context, settings.industries, out, FIRST_AGE, True, years)
    total = np.asarray(sum(industry.mean for industry in industries.values()))
    for leaf in np.argwhere(total > 1 + _ROUNDING)[:1, 0]:
        raise InputError(
            f"sources.{settings.industries}: the industries add up to {np.nanmax(total[leaf]):.3f} "
            f"in {context.grid.locations[leaf]}. Give shares of all workers, without totals."
        )
    return _Workforce(employment, industries, people_from(context, FIRST_AGE))


def _high_share(context: RiskContext, settings: CarcinogenSettings) -> Array:
    places = context.locations.table.loc[context.locations.is_leaf, list(LEVELS)]
    for name in set(settings.developed) - set(places.to_numpy().ravel()):
        raise InputError(
            f'risk.occupational_carcinogens.developed: "{name}" is no location, region or '
            "super-region of the study. List those that are developed, or give []."
        )
    is_developed = places.isin(settings.developed).any(axis="columns").to_numpy()
    return np.where(is_developed, _HIGH_IF_DEVELOPED, _HIGH_ELSEWHERE).reshape(-1, 1, 1, 1)


def _estimate(
    context: RiskContext,
    settings: CarcinogenSettings,
    risk: str,
    workforce: _Workforce,
    rates: pd.DataFrame,
    high: Array,
    out: RiskWriter,
) -> None:
    effects, is_short = load_effects(context, risk, None, out), risk in _SHORT_LATENCY
    key = "short_turnover" if is_short else "turnover"
    if rates.empty or getattr(settings, key) is None:
        reason = f"{settings.exposure_rates} has no rates for it" if rates.empty else f"No {key}"
        for cause in effects:
            out.not_estimated(cause, f"{reason}.")
        return
    if unlisted := workforce.industries.keys() - set(rates["industry"]):
        out.notify(f"Industries without a rate are not exposed: {', '.join(sorted(unlisted))}.")
    turnover = load_amount(context, getattr(settings, key), out, FIRST_AGE, key)
    mean, se = workforce.exposed(rates, turnover, _SHORT_YEARS if is_short else _LONG_YEARS)
    # Much of the error is in the industries' rates, which all locations share.
    streams = [("exposure", risk)] * len(mean)
    exposures = {
        level: Exposure(mean * share, se * share, mean * np.nan, FIRST_AGE, True, streams)
        for level, share in {"high": high, "low": 1 - high}.items()
    }
    write_exposures(context, risk, exposures, effects, settings.counterfactual, out)
