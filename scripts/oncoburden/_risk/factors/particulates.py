"""Ambient and household PM2.5, which add up to one dose on one curve.

Those who cook with solid fuels breathe the ambient level plus an excess, and the others the ambient
level. The joint fraction is split in proportion to each source's part of the mean dose.
"""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from oncoburden._risk.context import RiskContext
from oncoburden._risk.curves import DoseCurve
from oncoburden._risk.exposures import Array, Exposure, load_amount, load_exposure
from oncoburden._risk.factors import effects as found
from oncoburden._risk.factors.continuous import Doses, people_from
from oncoburden._risk.fractions import RiskWriter, write_risk
from oncoburden._settings.risk_factors import ParticulateMatterSettings

JOINT, AMBIENT, HOUSEHOLD = "particulate_matter", "ambient_pm25", "household_pm25"

_FIRST_AGE = 25


def particulate_matter(
    context: RiskContext, settings: ParticulateMatterSettings, folders: Mapping[str, str | Path]
) -> None:
    with ExitStack() as stack:
        outs = {
            risk: stack.enter_context(write_risk(folder, context, settings.counterfactual))
            for risk, folder in folders.items()
        }
        effects = found.load_effects(context, JOINT, settings.relative_risks, outs[JOINT])
        if effects:
            _estimate(context, settings, effects, outs)


def _estimate(
    context: RiskContext,
    settings: ParticulateMatterSettings,
    effects: found.Effects,
    outs: Mapping[str, RiskWriter],
) -> None:
    age, out = max(_FIRST_AGE, found.youngest(effects)), outs[JOINT]
    ambient = load_exposure(context, settings.ambient, out, age, is_proportion=False)
    ambient.publish(outs[AMBIENT], "mean_dose", "µg/m3")
    users = excess = load_amount(context, np.nan, out, age)
    if settings.solid_fuels is not None and settings.household_excess is not None:
        users = load_exposure(context, settings.solid_fuels, out, age, is_proportion=True)
        excess = load_amount(context, settings.household_excess, out, age, "household_excess")
        users.publish(outs[HOUSEHOLD], "exposed", "proportion")
        excess.publish(outs[HOUSEHOLD], "mean_dose", "µg/m3")
    leaves = np.array(context.grid.locations)
    has_fuels = np.array([users.has(n) and excess.has(n) for n in range(len(leaves))])
    if not has_fuels.all():
        message = "Without data on solid fuels, the ambient fraction is as if no one used them."
        outs[AMBIENT].add_caveat("derived", message, locations=leaves[~has_fuels])
    for risk in AMBIENT, HOUSEHOLD:
        outs[risk].caveats += out.caveats

    people = people_from(context, age)
    extremes = {JOINT: None, AMBIENT: _extreme(ambient, ambient.mean, people)}
    cooks = people * np.nan_to_num(users.mean)
    extremes[HOUSEHOLD] = _extreme(ambient, ambient.mean + excess.mean, cooks)
    tmrel = found.tmrel_draws(context, JOINT, settings.tmrel)
    for cause, effect in effects.items():
        values = found.effect_draws(context, JOINT, cause, effect, age)
        curve = found.tabulated_curve(f"risk.{JOINT}", effect, values, tmrel)
        writers = {
            risk: outs[risk].fractions(cause, age, None if dose is None else curve(dose)[0])
            for risk, dose in extremes.items()
        }
        for leaf in range(len(leaves)):
            block, fractions = slice(leaf, leaf + 1), {}
            if ambient.has(leaf):
                fuels = (np.nan_to_num(part.draws(leaf, context)) for part in (users, excess))
                fractions = _fractions(curve, settings, ambient.draws(leaf, context), *fuels)
            for risk, writer in writers.items():
                if fractions and (has_fuels[leaf] or risk != HOUSEHOLD):
                    writer.write(block, *(values[None] for values in fractions[risk]))
                else:
                    writer.skip(block)


def _extreme(like: Exposure, mean: Array, people: Array) -> Array:
    return Doses.of(replace(like, mean=mean, sd=np.zeros(mean.shape))).extreme(people)


def _fractions(
    curve: DoseCurve,
    settings: ParticulateMatterSettings,
    ambient: Array,
    users: Array,
    excess: Array,
) -> dict[str, list[Array]]:
    """By risk: the fraction against the minimum and, if there is one, the counterfactual."""

    def mean_risk(ambient: Array, users: Array) -> Array:
        without, with_fuels = (np.maximum(curve(dose), 1) for dose in (ambient, ambient + excess))
        return np.asarray(without + users * (with_fuels - without))

    observed, mean_dose = mean_risk(ambient, users), ambient + users * excess
    joint, indoors = 1 - 1 / observed, users * excess / np.where(mean_dose > 0, mean_dose, 1)
    parts = [{JOINT: joint, AMBIENT: joint * (1 - indoors), HOUSEHOLD: joint * indoors}]
    if change := settings.counterfactual:
        cleaner, fewer = curve.shifted(ambient, change), users * change.prevalence
        # Either change may come first, so each gets the mean of what it does first and second.
        both, air, fuel = (
            mean_risk(*state) for state in [(cleaner, fewer), (cleaner, users), (ambient, fewer)]
        )
        avoided, by_air = 1 - both / observed, (observed - air + fuel - both) / (2 * observed)
        parts.append({JOINT: avoided, AMBIENT: by_air, HOUSEHOLD: avoided - by_air})
    return {risk: [part[risk] for part in parts] for risk in parts[0]}
