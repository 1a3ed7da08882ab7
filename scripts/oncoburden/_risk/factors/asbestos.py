"""Occupational asbestos, with mesothelioma deaths as the measure of past exposure."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from oncoburden._core.draws import DrawSource
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES
from oncoburden._core.intervals import mean_and_limits
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import Array, load_exposure
from oncoburden._risk.factors.categorical import acting_levels, write_categories
from oncoburden._risk.factors.continuous import people_from
from oncoburden._risk.factors.effects import load_effects
from oncoburden._risk.fractions import RiskWriter, write_risk
from oncoburden._settings.risk_factors import AsbestosSettings

RISK = "occupational_asbestos"

_FIRST_AGE = 15
_RATE_PER = 100_000

Rates = Callable[[int], Array | None]


def impact_ratio(rate: Array, unexposed: Array, exposed: float) -> Array:
    """(C − N)/(S − N): the share of heavily exposed people that would give the observed rate."""
    return np.clip((rate - unexposed) / (exposed - unexposed), 0, 1)


def asbestos(
    context: RiskContext, settings: AsbestosSettings, deaths: DrawSource | None, folder: str | Path
) -> None:
    """`deaths` are the study's own from mesothelioma, if it has them and names no source."""
    unexposed = np.reshape(
        [settings.unexposed_rate.male, settings.unexposed_rate.female], (2, 1, 1)
    )
    with write_risk(folder, context, settings.counterfactual) as out:
        effects = dict(load_effects(context, RISK, settings.relative_risks, out))
        effects.pop("mesothelioma", None)
        if deaths is None and not settings.mesothelioma:
            for cause in effects:
                out.not_estimated(cause, "Mesothelioma, which measures its exposure, is left out.")
            return
        levels = acting_levels(f"risk.{RISK}", effects) or ["high"]
        if len(levels) > 1:
            raise InputError(
                f"risk.{RISK}: the relative risks have the categories {', '.join(levels)}, but "
                "the impact ratio gives only the heavily exposed. Pick theirs with `rows`."
            )
        rates = _rates(context, settings, deaths, out)
        out.add_caveat(
            "derived", "Exposure is inferred from mesothelioma deaths, by the impact ratio."
        )
        shape = (
            len(context.grid.locations),
            len(context.years),
            2,
            len(AGES) - AGES.index(_FIRST_AGE),
        )
        summary = np.full((3, *shape), np.nan)

        def shares(leaf: int) -> dict[str, Array] | None:
            if (rate := rates(leaf)) is None:
                return None
            ratio = impact_ratio(rate, unexposed, settings.exposed_rate)
            summary[:, leaf] = np.moveaxis(mean_and_limits(ratio), -1, 0)
            return {levels[0]: ratio}

        write_categories(context, RISK, shares, effects, _FIRST_AGE, settings.counterfactual, out)
        out.exposure("high", "proportion", _FIRST_AGE, *summary)
        if "mesothelioma" in context.causes:
            _mesothelioma(context, settings, rates, unexposed, out)


def _rates(
    context: RiskContext, settings: AsbestosSettings, deaths: DrawSource | None, out: RiskWriter
) -> Rates:
    if settings.mesothelioma:
        given = load_exposure(context, settings.mesothelioma, out, _FIRST_AGE, is_proportion=False)
        return lambda leaf: given.draws(leaf, context) if given.has(leaf) else None
    assert deaths is not None
    per_rate = _RATE_PER / people_from(context, _FIRST_AGE)[..., None]
    return lambda leaf: deaths[leaf : leaf + 1][0, :, :, AGES.index(_FIRST_AGE) :] * per_rate[leaf]


def _mesothelioma(
    context: RiskContext,
    settings: AsbestosSettings,
    rates: Rates,
    unexposed: Array,
    out: RiskWriter,
) -> None:
    """Its own fraction is (C − N)/C."""
    writer, change = out.fractions("mesothelioma", _FIRST_AGE, None), settings.counterfactual
    for leaf in range(len(context.grid.locations)):
        if (rate := rates(leaf)) is None:
            writer.skip(slice(leaf, leaf + 1))
            continue
        paf = np.maximum(rate - unexposed, 0)[None] / np.where(rate > 0, rate, 1)
        writer.write(slice(leaf, leaf + 1), paf, paf * (1 - change.prevalence) if change else None)
