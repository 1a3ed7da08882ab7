"""Risks with a dose that varies between people."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES
from oncoburden._risk.context import RiskContext
from oncoburden._risk.curves import DoseCurve
from oncoburden._risk.exposures import Array, Exposure, anywhere, bisect, load_exposure
from oncoburden._risk.factors import effects as found
from oncoburden._risk.factors.categorical import write_excess
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.integration import mean_relative_risk, tail
from oncoburden._risk.relative_risks import RelativeRisk
from oncoburden._settings.risk_base import Counterfactual
from oncoburden._settings.risk_factors import Factor

_NO_SPREAD = 1e-4
_TAIL_SHARE = 0.01
_BEYOND_ANY_DOSE = 50


@dataclass(frozen=True)
class Doses:
    """An exposure's distribution in every cell."""

    exposure: Exposure
    family: str
    cv: Array
    """It stays the same while the mean is drawn."""
    is_point: NDArray[np.bool_]
    """Over location: everyone has the mean dose."""

    @classmethod
    def of(cls, exposure: Exposure, family: str = "lognormal", cv: float | None = None) -> "Doses":
        has_dose = exposure.mean > 0
        given = np.where(has_dose, exposure.sd / np.where(has_dose, exposure.mean, 1), 0)
        given = np.where(np.isnan(given), cv or 0, given)
        return cls(exposure, family, given.clip(_NO_SPREAD), ~anywhere(given > 0))

    def extreme(self, people: Array, protective: bool = False) -> Array:
        """The 99th percentile of dose among `people` in all cells, or the 1st if it protects."""
        mean = self.exposure.mean
        alike = tuple(axis for axis in (1, 2, 3) if mean.shape[axis] == 1)
        people = people.sum(axis=alike, keepdims=True)
        known = ~np.isnan(mean) & (people > 0)
        if not known.any():
            return np.zeros((1, 1, 1, 1))
        weights, wanted = people[known] / people[known].sum(), _TAIL_SHARE

        def surplus(dose: Array) -> Array:
            above = weights @ tail(self.family, mean[known], self.cv[known], dose)[0]
            return np.asarray((1 - wanted if protective else wanted) - above)

        beyond = np.array([_BEYOND_ANY_DOSE * mean[known].max()])
        return bisect(surplus, 0, beyond).reshape(1, 1, 1, 1)


def people_from(context: RiskContext, first_age: int) -> Array:
    return context.population()[..., AGES.index(first_age) :]


class _Integral:
    """E[RR] − 1 by location, for one curve, as doses are or under a counterfactual."""

    def __init__(
        self, doses: Doses, curve: DoseCurve, counterfactual: Counterfactual | None
    ) -> None:
        self._doses, self._curve, self._counterfactual = doses, curve, counterfactual
        self._knots = curve.knots(counterfactual)
        values = self._relative_risk(self._knots.reshape(-1, 1, 1, 1))
        self._values = np.ascontiguousarray(np.moveaxis(values, 0, 2))

    def _relative_risk(self, dose: Array) -> Array:
        change = self._counterfactual
        return self._curve(self._curve.shifted(dose, change) if change else dose)

    def excess(self, leaf: int, deviates: Array) -> Array:
        doses, mean_at = self._doses, partial(self._doses.exposure.at, leaf)
        if doses.is_point[leaf]:
            return self._relative_risk(mean_at(deviates)) - 1
        cv = doses.cv[leaf]
        return (
            mean_relative_risk(doses.family, mean_at, cv, deviates, self._knots, self._values) - 1
        )


def continuous_risk(
    context: RiskContext,
    risk: str,
    factor: Factor,
    effects: found.Effects,
    age: int,
    out: RiskWriter,
) -> None:
    load = partial(
        load_exposure, context, out=out, first_age=age, sexes=found.affected_sexes(effects)
    )
    exposure = load(factor.exposure, is_proportion=False)
    exposure.publish(out, "mean_dose", factor.unit)
    doses, people = Doses.of(exposure, factor.distribution, factor.cv), people_from(context, age)
    exposed = load(factor.exposed_share, is_proportion=True) if factor.exposed_share else None
    if exposed:
        exposed.publish(out, "exposed", "proportion")
        people = people * np.nan_to_num(exposed.mean)
    leaves = np.array(context.grid.locations)
    is_known = np.array(
        [exposure.has(n) and (not exposed or exposed.has(n)) for n in range(len(leaves))]
    )
    lacks_spread = anywhere(np.isnan(exposure.sd) & (exposure.mean > 0)) & is_known
    if factor.cv is None and lacks_spread.any():
        message = "No spread of doses is given, so everyone has the mean dose."
        out.add_caveat("stand-in", message, locations=leaves[lacks_spread])
    extreme, change = doses.extreme(people, factor.protective), factor.counterfactual

    for cause, effect in effects.items():
        curve = _curve(context, risk, cause, factor, effect, age)
        writer = out.fractions(cause, age, curve(extreme)[0])
        observed, changed = _Integral(doses, curve, None), _Integral(doses, curve, change)
        for leaf in range(len(leaves)):
            if not is_known[leaf]:
                writer.skip(slice(leaf, leaf + 1))
                continue
            deviates = exposure.deviates(leaf, context)
            share = exposed.draws(leaf, context) if exposed else 1
            remaining = (
                change.prevalence * share * changed.excess(leaf, deviates) if change else None
            )
            write_excess(writer, leaf, share * observed.excess(leaf, deviates), remaining)


def _curve(
    context: RiskContext, risk: str, cause: str, factor: Factor, effect: RelativeRisk, age: int
) -> DoseCurve:
    assert factor.tmrel is not None
    key, tmrel = f"risk.factors.{risk}", found.tmrel_draws(context, risk, factor.tmrel)
    values = found.effect_draws(context, risk, cause, effect, age)
    if factor.per is None:
        return found.tabulated_curve(key, effect, values, tmrel, factor.protective)
    if len(values) > 1:
        raise InputError(
            f"{key}: with `per`, {cause} needs one relative risk, but has {len(values)}. For a "
            "curve, set `per: null` and `highest_dose: null`."
        )
    if effect.is_curve and effect.levels[0] != factor.per:
        raise InputError(
            f"{key}: `per` is {factor.per:g}, but the relative risk is for a dose of "
            f"{effect.levels[0]:g}. Make them agree."
        )
    if factor.protective and (effect.mean > 1).any() and not (effect.mean < 1).any():
        raise InputError(
            f"{key}: the exposure is `protective`, but the relative risk of {cause} is above 1. "
            f"Give it for each rise of {factor.per:g}: if it is for each fall, give its inverse."
        )
    top = factor.highest_dose or factor.tmrel[1] or factor.per
    ends = np.concatenate([np.ones_like(values), values ** (top / factor.per)])
    return DoseCurve(np.array([0, top]), ends, tmrel, factor.protective, is_log_linear=True)
