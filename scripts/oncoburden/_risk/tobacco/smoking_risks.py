"""For each cause, the relative risks of current and former smokers that the inputs allow."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from oncoburden._core.errors import InputError
from oncoburden._fractions.caveats import Caveat
from oncoburden._reference.risks import risks as known_risks
from oncoburden._risk.context import RiskContext
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.relative_risks import RelativeRisk, load_relative_risks
from oncoburden._risk.tobacco.quantities import FIRST_ATTRIBUTED_AGE, held_caveats
from oncoburden._settings.tobacco import SmokingSettings
from oncoburden._stats.curve_means import Curve
from oncoburden._stats.kernels import Floats

OF_CURRENT = ("pack_years", "cigarettes_per_day", "current")
OF_FORMER = ("years_since_quitting", "former")
_UNEXPOSED = ("not exposed", "unexposed", "never", "none")


@dataclass(frozen=True, eq=False)
class SmokerRisk:
    """Over sex, attributed age and draw: a curve over the quantity `kind`, or else one value.

    The curve over years since quitting is the share of current smokers' excess risk that is left.
    """

    kind: str
    values: Curve | Floats
    caveats: tuple[Caveat, ...]


def smoking_risks(
    context: RiskContext, settings: SmokingSettings, quantities: Collection[str], out: RiskWriter
) -> dict[str, tuple[SmokerRisk, SmokerRisk | None]]:
    """Current and former smokers' risks, for the causes that can be estimated."""
    offers = {kind: _offers(context, kind, settings, out) for kind in (*OF_CURRENT, *OF_FORMER)}
    chosen = {}
    for cause in context.causes:
        offered = [kind for kind in offers if cause in offers[kind]]
        usable = {kind: offers[kind][cause] for kind in offered if kind in quantities}
        current, former = (
            next((usable[kind] for kind in kinds if kind in usable), None)
            for kinds in (OF_CURRENT, OF_FORMER)
        )
        lacking = " or ".join(kind for kind in offered if kind not in usable)
        if current is None:
            if offered or cause in known_risks()["smoking"].causes:
                reason = f"Nothing gives {lacking}." if lacking else "No relative risk is given."
                out.not_estimated(cause, reason)
        elif current.kind == "current" and "amount" in _changes(settings):
            out.not_estimated(cause, "The counterfactual changes amounts, but there is no curve.")
        else:
            chosen[cause] = current, former
            if lacking:
                out.notify(f"{cause}: curves are not used, because nothing gives {lacking}.")
    return chosen


def _changes(settings: SmokingSettings) -> dict[str, float]:
    return settings.counterfactual.changes() if settings.counterfactual else {}


def _offers(
    context: RiskContext, kind: str, settings: SmokingSettings, out: RiskWriter
) -> dict[str, SmokerRisk]:
    found: dict[str, SmokerRisk] = {}
    for name in getattr(settings.relative_risks, kind):
        with held_caveats(out) as caveats:
            risks = load_relative_risks(context, name, out)
        # Causes that share one table of a source share its error too, and so the work.
        shared: dict[bytes, SmokerRisk] = {}
        for cause, risk in sorted(risks.items()):
            key = (
                np.stack([risk.mean, risk.lower, risk.upper]).tobytes() + str(risk.levels).encode()
            )
            if key not in shared:
                deviates = context.normals("rr", "smoking", kind, cause)
                shared[key] = SmokerRisk(kind, _values(kind, name, risk, deviates), tuple(caveats))
            found.setdefault(cause, shared[key])
    return found


def _values(kind: str, name: str, risk: RelativeRisk, deviates: Floats) -> Curve | Floats:
    if kind in ("current", "former"):
        return np.maximum(exposed_risk(risk, name, deviates, kind), 1)
    if not risk.is_curve or max(map(float, risk.levels)) == 0:
        raise InputError(f"sources.{name}: {kind} needs a curve. Name its `dose` in `columns`.")
    knots = tuple(map(float, risk.levels))
    values = np.maximum(risk.draws(deviates, FIRST_ATTRIBUTED_AGE), 1)
    if kind == "years_since_quitting":
        if len(knots) < 2 or risk.mean.max() <= 1:
            raise InputError(
                f"sources.{name}: years_since_quitting needs two or more risks against never "
                "smokers. If they are shares of the excess risk, set `offset: 1`."
            )
        greatest = values.max(axis=-2, keepdims=True)
        return Curve(knots, (values - 1) / np.maximum(greatest - 1, 1e-12))
    positive = np.array(knots) > 0
    values = np.concatenate([np.ones_like(values[:, :, :1]), values[:, :, positive]], axis=2)
    return Curve((0.0, *(knot for knot in knots if knot > 0)), values)


def exposed_risk(risk: RelativeRisk, name: str, deviates: Floats, category: str) -> Floats:
    """Over sex, attributed age and draw: of `category`, or of the table's only exposed one."""
    exposed = [level for level in risk.levels if level not in _UNEXPOSED]
    exposed = [category] if category in exposed else exposed
    if risk.is_curve or len(exposed) != 1:
        raise InputError(
            f"sources.{name}: has the levels {', '.join(map(str, risk.levels))}, where one "
            f'relative risk is needed. Call it "{category}", or pick it with the source\'s `rows`.'
        )
    return risk.draws(deviates, FIRST_ATTRIBUTED_AGE)[:, :, list(risk.levels).index(exposed[0])]
