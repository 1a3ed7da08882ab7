"""Risks with categories of exposure. Whoever is in none of them has a relative risk of 1."""

from collections.abc import Callable, Mapping

import numpy as np

from oncoburden._core.errors import InputError
from oncoburden._fractions.folder import FractionWriter
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import Array, Exposure, load_categories
from oncoburden._risk.factors.effects import Effects, affected_sexes, effect_draws
from oncoburden._risk.fractions import RiskWriter
from oncoburden._settings.risk_base import Counterfactual
from oncoburden._settings.risk_factors import Factor

Shares = Callable[[int], Mapping[str, Array] | None]
"""From a location's position: each category's share over year, sex, age and draw, if known."""

_ROUNDING = 0.011


def categorical_risk(
    context: RiskContext, risk: str, factor: Factor, effects: Effects, age: int, out: RiskWriter
) -> None:
    key = f"risk.factors.{risk}"
    found = load_categories(context, factor.exposure, out, age, sexes=affected_sexes(effects))
    levels = acting_levels(key, effects)
    if list(found) == [""] and len(levels) == 1:
        found = {levels[0]: found[""]}
    if lacking := [level for level in levels if level not in found]:
        raise InputError(
            f"{key}: the relative risks have the categories {', '.join(lacking)}, but the source "
            f"{factor.exposure} has {', '.join(filter(None, found)) or 'none'}. Name them alike."
        )
    listed = {level for effect in effects.values() for level in effect.levels}
    if unlisted := [level for level in found if level not in listed]:
        out.notify(f"Categories without a relative risk have one of 1: {', '.join(unlisted)}.")
    total = np.asarray(sum(exposure.mean for exposure in found.values()))
    for leaf in np.argwhere(total > 1 + _ROUNDING)[:1, 0]:
        raise InputError(
            f"sources.{factor.exposure}: the categories add up to {np.nanmax(total[leaf]):.3f} in "
            f"{context.grid.locations[leaf]}. Give shares of all people, without totals."
        )
    write_exposures(context, risk, found, effects, factor.counterfactual, out)


def acting_levels(key: str, effects: Effects) -> list[str]:
    """The categories other than the reference."""
    if any(effect.is_curve for effect in effects.values()):
        raise InputError(f"{key}: the relative risks are by dose, so the risk needs a `tmrel`.")
    levels = (
        str(level)
        for effect in effects.values()
        for level, acts in zip(effect.levels, (effect.mean != 1).any(axis=(0, 1)), strict=True)
        if acts
    )
    return list(dict.fromkeys(levels))


def write_exposures(
    context: RiskContext,
    risk: str,
    exposures: Mapping[str, Exposure],
    effects: Effects,
    counterfactual: Counterfactual | None,
    out: RiskWriter,
) -> None:
    """Publish each category's exposure, and write the fractions that follow from it."""
    for level, exposure in exposures.items():
        exposure.publish(out, level.replace(" ", "_") or "exposed", "proportion")
    acting = {level: exposures[level] for level in acting_levels(risk, effects)} or exposures

    def shares(leaf: int) -> dict[str, Array] | None:
        if not all(exposure.has(leaf) for exposure in acting.values()):
            return None
        return {level: exposure.draws(leaf, context) for level, exposure in acting.items()}

    first_age = next(iter(exposures.values())).first_age
    write_categories(context, risk, shares, effects, first_age, counterfactual, out)


def write_categories(
    context: RiskContext,
    risk: str,
    shares: Shares,
    effects: Effects,
    first_age: int,
    counterfactual: Counterfactual | None,
    out: RiskWriter,
) -> None:
    """E[RR] = 1 + Σ share × (RR − 1)."""
    excess, writers = {}, {}
    for cause, effect in effects.items():
        draws = effect_draws(context, risk, cause, effect, first_age)
        excess[cause] = dict(zip(effect.levels, (draws - 1).astype(np.float32), strict=True))
        top = draws.mean(axis=-1, keepdims=True).argmax(axis=0, keepdims=True)
        writers[cause] = out.fractions(cause, first_age, np.take_along_axis(draws, top, 0)[0])
    for leaf in range(len(context.grid.locations)):
        found = shares(leaf)
        if found is None:
            for writer in writers.values():
                writer.skip(slice(leaf, leaf + 1))
            continue
        found = {level: share.astype(np.float32) for level, share in found.items()}
        # Categories are drawn apart, so together they may pass 1.
        total = np.maximum(sum(found.values()), 1)
        for cause, writer in writers.items():
            terms = (share * excess[cause].get(level, 0) for level, share in found.items())
            observed = sum(terms) / total
            remaining = counterfactual.prevalence * observed if counterfactual else None
            write_excess(writer, leaf, observed, remaining)


def write_excess(
    writer: FractionWriter, leaf: int, observed: Array, remaining: Array | None
) -> None:
    """From E[RR] − 1 as it is, and as it would be under the counterfactual, if there is one."""
    avoided = None if remaining is None else ((observed - remaining) / (1 + observed))[None]
    writer.write(slice(leaf, leaf + 1), (observed / (1 + observed))[None], avoided)
