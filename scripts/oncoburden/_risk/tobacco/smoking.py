"""The fraction of each cause that is attributable to smoking.

    E[RR] = p(never) + p(former) ∫ exp(x) rr(x) dx + p(current) ∫ exp(y) rr(y) dy
    PAF = (E[RR] − 1) / E[RR]

y is pack-years or cigarettes per day, and x years since quitting. Former smokers' curve is scaled
to start at R̄, the mean risk of the current smokers of their cell and draw:

    rr(x) = 1 + (R̄ − 1) (RR(x) − 1) / (max RR − 1)
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from oncoburden._fractions.caveats import EXPOSURE, Caveat
from oncoburden._risk.context import RiskContext
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.surveys.inputs import RawInputs
from oncoburden._risk.tobacco.quantities import (
    FIRST_ATTRIBUTED_AGE,
    Summary,
    TobaccoGrid,
    Values,
    add_caveats_for_causes,
)
from oncoburden._risk.tobacco.smoking_exposure import SmokingExposure, smoking_exposure
from oncoburden._risk.tobacco.smoking_risks import SmokerRisk, smoking_risks
from oncoburden._settings.tobacco import SmokingSettings
from oncoburden._stats.curve_means import Curve, CurveMeans
from oncoburden._stats.kernels import Floats

_PUBLISHED = {
    "current": ("current_smoking", "proportion"),
    "former": ("former_smoking", "proportion"),
    "cigarettes_per_day": ("cigarettes_per_day", "per current smoker"),
    "pack_years": ("pack_years", "per current smoker"),
    "years_since_quitting": ("years_since_quitting", "per former smoker"),
}
_TOP_SHARE = 0.99
_DOSES = np.geomspace(0.5, 500, 61)
_NO_FORMER_RISK = Caveat(
    "stand-in",
    "Former smokers count as never smokers, for want of their risk or years since quitting.",
)


class _Location:
    """One location's lagged exposure, with the integrals that several causes share."""

    def __init__(self, exposure: SmokingExposure, layout: TobaccoGrid, leaf: int) -> None:
        self._exposure, self._leaf, self._cells = exposure, leaf, layout.estimated(layout.lag)
        self._means: dict[tuple[str, float], list[CurveMeans]] = {}
        self._shares_left: dict[SmokerRisk, Values] = {}
        self._tracking = layout.context.uniforms("smoking", "tracking").astype(np.float32)

    def excess(self, current: SmokerRisk, former: SmokerRisk | None, amount: float = 1) -> Values:
        """E[RR] − 1, over year, sex, age and draw, with doses multiplied by `amount`."""
        of_current = self._mean_risk(current, amount) - 1
        excess = self._draws("current") * of_current
        if former is None:
            return excess
        if former.kind == "years_since_quitting":
            if former not in self._shares_left:
                self._shares_left[former] = self._mean_risk(former)
            return excess + self._draws("former") * self._shares_left[former] * of_current
        of_former = self._mean_risk(former) - 1
        if amount != 1:
            # Smoking less lowers former smokers' excess risk as it does current smokers'.
            of_former = of_former * of_current / np.maximum(self._mean_risk(current) - 1, 1e-9)
        return excess + self._draws("former") * of_former

    def _draws(self, name: str) -> Values:
        return self._exposure.quantities[name].draws(self._leaf)[self._cells]

    def _mean_risk(self, risk: SmokerRisk, amount: float = 1) -> Values:
        if not isinstance(risk.values, Curve):
            return risk.values.astype(np.float32)
        if (risk.kind, amount) not in self._means:
            dose = self._exposure.quantities[risk.kind]
            assert dose.cv is not None
            ensemble = self._exposure.shapes[risk.kind].ensemble(self._leaf, self._cells[2])
            self._means[risk.kind, amount] = [
                CurveMeans(ensemble, amount * self._draws(risk.kind), cv[self._leaf][self._cells])
                for cv in dose.cv_range or [dose.cv]
            ]
        first, *other = (means.of(risk.values) for means in self._means[risk.kind, amount])
        # A draw lies equally far between the two ends of tracking for all places and causes.
        return first + self._tracking * (other[0] - first) if other else first


def attribute_smoking(
    context: RiskContext, raw: RawInputs, settings: SmokingSettings, out: RiskWriter
) -> None:
    layout = TobaccoGrid(context, settings.lag)
    exposure = smoking_exposure(layout, raw, settings, out)
    quantities, counterfactual = exposure.quantities, settings.counterfactual
    risks = smoking_risks(context, settings, quantities, out)
    needs = {cause: _needs(*pair) for cause, pair in risks.items()}
    curved = {current.kind for current, _ in risks.values()} - {"current"}
    tops = {kind: top_dose(layout, exposure, kind) for kind in curved}
    writers, causes_by_caveat = {}, defaultdict(list)
    for cause, (current, former) in risks.items():
        values = current.values
        rr_max = values.at(tops[current.kind]) if isinstance(values, Curve) else values
        writers[cause] = out.fractions(cause, FIRST_ATTRIBUTED_AGE, rr_max)
        caveats = [caveat for name in needs[cause] for caveat in quantities[name].caveats]
        caveats += [*current.caveats, *(former.caveats if former else [_NO_FORMER_RISK])]
        for caveat in dict.fromkeys(caveats):
            causes_by_caveat[caveat].append(cause)
    add_caveats_for_causes(out, causes_by_caveat)
    for quantity in quantities.values():
        for caveat in quantity.caveats:
            if caveat not in causes_by_caveat:
                out.caveats.append(replace(caveat, causes=(EXPOSURE,)))
    if settings.lag:
        out.notify(
            f"Risk follows exposure {settings.lag} years earlier. GBD's lags are unreleased, and "
            "the default of 5 is recalled, not verified."
        )

    summaries = {name: Summary(layout, quantity) for name, quantity in quantities.items()}
    for leaf in range(len(context.grid.locations)):
        location, block = _Location(exposure, layout, leaf), slice(leaf, leaf + 1)
        for summary in summaries.values():
            summary.add(leaf)
        for cause, pair in risks.items():
            if not all(quantities[name].has(leaf) for name in needs[cause]):
                writers[cause].skip(block)
                continue
            excess = other = location.excess(*pair)
            if counterfactual and counterfactual.amount != 1:
                other = location.excess(*pair, counterfactual.amount)
            remaining = counterfactual.prevalence * other if counterfactual else None
            writers[cause].write(block, *paf_and_avoided(excess, remaining))
    for name, summary in summaries.items():
        summary.publish(out, *_PUBLISHED[name])


def paf_and_avoided(excess: NDArray, remaining: NDArray | None) -> list[NDArray]:
    """The PAF, and the fraction that a counterfactual avoids, from E[RR] − 1 under each."""
    parts = [excess] if remaining is None else [excess, excess - remaining]
    return [(part / (1 + excess))[None] for part in parts]


def _needs(current: SmokerRisk, former: SmokerRisk | None) -> list[str]:
    return ["current", current.kind, *(["former", former.kind] if former else [])]


def top_dose(layout: TobaccoGrid, exposure: SmokingExposure, kind: str) -> float:
    """The 99th percentile among all the study's current smokers of the attributed ages."""
    dose, current, cells = (
        exposure.quantities[kind],
        exposure.quantities["current"],
        layout.estimated(),
    )
    assert dose.cv is not None
    below: Floats = np.zeros(len(_DOSES))
    for leaf in range(len(dose.mean)):
        if dose.has(leaf) and current.has(leaf):
            smokers = (layout.people[leaf] * current.mean[leaf])[cells]
            mean, cv = (values[leaf][cells][..., None] for values in (dose.mean, dose.cv))
            cdf = exposure.shapes[kind].ensemble(leaf, cells[2]).cdf
            below += np.tensordot(smokers, cdf(_DOSES, np.maximum(mean, 1e-9), cv), 3)
    return float(np.interp(_TOP_SHARE * below[-1], below, _DOSES))
