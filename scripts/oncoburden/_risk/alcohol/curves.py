"""Alcohol's risk curves, and the intake at which their weighted mean is least."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from oncoburden._core.errors import InputError
from oncoburden._risk.alcohol.intake import HIGHEST_DOSE
from oncoburden._risk.alcohol.stock import FIRST_DRINKING_AGE
from oncoburden._risk.context import RiskContext
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.relative_risks import load_relative_risks
from oncoburden._settings.alcohol import AlcoholSettings
from oncoburden._stats.kernels import Floats

_ROUNDING = 1e-6


@dataclass(frozen=True)
class RiskCurve:
    """Straight between its doses, and flat above them."""

    doses: Floats
    risks: Floats
    """Against not drinking, over sex, adult age, dose and draw. Sex and age may have length 1."""

    def weights(self, doses: Floats) -> Floats:
        """Over the given doses and its own."""
        return np.column_stack([np.interp(doses, self.doses, e) for e in np.eye(len(self.doses))])

    def at(self, doses: Floats) -> Floats:
        return self.weights(doses) @ self.risks

    def in_each_draw(self, doses: Floats) -> Floats:
        """Over sex, age and draw, for a dose that differs by draw."""
        return (self.risks * self.weights(doses).T).sum(axis=2)


def load_curves(
    context: RiskContext, settings: AlcoholSettings, out: RiskWriter
) -> dict[str, RiskCurve]:
    """By cause, and by the name in `settings.tmrel_weights` of any other outcome."""
    name, curves = settings.relative_risks, {}
    for outcome, risk in load_relative_risks(
        context, name, out, tuple(settings.tmrel_weights)
    ).items():
        if not risk.is_curve:
            raise InputError(
                f"sources.{name}: alcohol needs curves. Give a column of doses in g/day."
            )
        doses = np.array(risk.levels, dtype=float)
        deviates = context.normals("rr", "alcohol", risk.origin or outcome)
        risks = risk.draws(deviates, FIRST_DRINKING_AGE)
        mean = risk.mean
        if doses[0] > 0:
            doses, risks, mean = (
                np.append(0, doses),
                np.insert(risks, 0, 1, 2),
                np.insert(mean, 0, 1, 2),
            )
        if not settings.tmrel_weights and (mean < (1 - _ROUNDING) * mean[..., :1]).any():
            raise InputError(
                f"sources.{name}: the risk of {outcome} falls below that of not drinking, so the "
                "TMREL depends on the outcomes' weights. Give them in risk.alcohol.tmrel_weights."
            )
        if doses[-1] < HIGHEST_DOSE and outcome in context.causes:
            out.notify(f"{name}: the risk of {outcome} is held level above {doses[-1]:g} g/day.")
        curves[outcome] = RiskCurve(doses, risks / risks[:, :, :1])
    if settings.tmrel_weights and (
        unmatched := sorted(curves.keys() ^ settings.tmrel_weights.keys())
    ):
        raise InputError(
            f"risk.alcohol.tmrel_weights: {', '.join(unmatched)} must have both a weight here and "
            f"a curve in {name}. Give a cancer by its slug, and other outcomes by the file's names."
        )
    return curves


def tmrel(curves: Mapping[str, RiskCurve], dalys: Mapping[str, float], draws: int) -> Floats:
    """Over draw: argmin of Σ RR(x) · DALYs over the outcomes. Without `dalys`, 0.

    An outcome's curve is the mean of those of the sexes and ages that have one.
    """
    if not dalys:
        return np.zeros(draws)
    corners = np.concatenate([curve.doses for curve in curves.values()])
    doses = np.unique(corners.clip(max=HIGHEST_DOSE))
    overall = np.zeros((len(doses), draws))
    for outcome, curve in curves.items():
        applies = (curve.risks != 1).any(axis=(2, 3))
        if applies.any():
            overall += dalys[outcome] * curve.weights(doses) @ curve.risks[applies].mean(axis=0)
    return doses[overall.argmin(axis=0)]
