"""Alcohol's PAF: 1 − RR(TMREL) / (P_A + P_C ∫ RR(x) Γ(x) dx), over 0-150 g/day."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc

from oncoburden._core.grid import SEXES
from oncoburden._core.intervals import mean_and_limits
from oncoburden._fractions.folder import FractionWriter
from oncoburden._risk.alcohol.curves import RiskCurve, load_curves, tmrel
from oncoburden._risk.alcohol.exposure import ADULTS, Drinkers
from oncoburden._risk.alcohol.intake import HIGHEST_DOSE, SD_PER_MEAN, Intake, Positions
from oncoburden._risk.alcohol.stock import FIRST_DRINKING_AGE
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import bisect
from oncoburden._risk.fractions import RiskWriter
from oncoburden._settings.alcohol import AlcoholSettings
from oncoburden._settings.risk_base import Counterfactual
from oncoburden._stats.kernels import Floats

LIVER, LIVER_DUE_TO_ALCOHOL = "liver", "liver_alcohol"

_TOP_SHARE = 0.01
_DECIMALS = 9


class Outcome:
    """One cause's mean excess risk among drinkers, tabulated for each sex and curve by age."""

    def __init__(
        self,
        curve: RiskCurve,
        least: Floats,
        intakes: Sequence[Intake],
        counterfactual: Counterfactual | None,
    ) -> None:
        """`least` is the TMREL of each draw."""
        self._curve, self._intakes = curve, intakes
        self._least_risk = curve.in_each_draw(least).astype(np.float32)
        self._actual = self._tables(curve.weights(intakes[0].doses))
        self._changed = None
        if counterfactual:
            doses = (counterfactual.amount * intakes[0].doses).clip(max=counterfactual.limit)
            stay = counterfactual.prevalence
            self._changed = self._tables(
                stay * curve.weights(doses), (1 - stay) * curve.weights(least).T
            )

    def fractions(self, share: NDArray, at: Sequence[Positions]) -> tuple[NDArray, NDArray | None]:
        """The PAF and the counterfactual's avoided fraction, over year, sex, age and draw."""
        risk = self._mean_risk(self._actual, share, at)
        paf = 1 - self._least_risk / risk
        if self._changed is None:
            return paf, None
        return paf, 1 - self._mean_risk(self._changed, share, at) / risk

    def _tables(self, weights: Floats, others: Floats | float = 0) -> list[list[NDArray]]:
        """`weights` on the curve's doses are by intake, and those of `others` by draw."""
        excess = self._curve.risks - 1
        by_sex = np.broadcast_to(excess, (len(SEXES), *excess.shape[1:]))
        return [
            [intake.table(weights @ own + (others * own).sum(axis=0)) for own in by_age]
            for intake, by_age in zip(self._intakes, by_sex, strict=True)
        ]

    @staticmethod
    def _mean_risk(tables: list[list[NDArray]], share: NDArray, at: Sequence[Positions]) -> NDArray:
        by_sex = []
        for by_age, positions in zip(tables, at, strict=True):
            if len(by_age) == 1:
                by_sex.append(positions.read(by_age[0]))
            else:
                parts = [positions.of_age(age).read(table) for age, table in enumerate(by_age)]
                by_sex.append(np.stack(parts, axis=1))
        return 1 + share * np.stack(by_sex, axis=1)


def intakes_for(
    curves: Mapping[str, RiskCurve], draws: int, counterfactual: Counterfactual | None
) -> list[Intake]:
    corners = np.concatenate([[0], *(curve.doses for curve in curves.values())])
    if counterfactual and counterfactual.amount:
        changed = np.append(corners, counterfactual.limit or 0) / counterfactual.amount
        corners = np.append(corners, changed)
    corners = corners.round(_DECIMALS)
    return [Intake(np.full(draws, SD_PER_MEAN[sex]), corners=corners) for sex in SEXES]


def write_fractions(
    drinkers: Drinkers, context: RiskContext, settings: AlcoholSettings, out: RiskWriter
) -> None:
    curves = load_curves(context, settings, out)
    least = tmrel(curves, settings.tmrel_weights, context.draws)
    _notify_of_tmrel(least, list(curves), out)
    wanted = set(context.causes) - {LIVER_DUE_TO_ALCOHOL}
    curves = {cause: curve for cause, curve in curves.items() if cause in wanted}
    intakes = intakes_for(curves, context.draws, settings.counterfactual)
    outcomes = {k: Outcome(c, least, intakes, settings.counterfactual) for k, c in curves.items()}
    top = np.array([_top_intake(drinkers, context)])
    files = {
        cause: out.fractions(cause, FIRST_DRINKING_AGE, c.at(top)[:, :, 0] / c.in_each_draw(least))
        for cause, c in curves.items()
    }
    wholly = None
    if LIVER_DUE_TO_ALCOHOL in context.causes and settings.counterfactual:
        wholly = _liver_under_counterfactual(LIVER in curves, out)
    elif LIVER_DUE_TO_ALCOHOL in context.causes:
        out.fractions(LIVER_DUE_TO_ALCOHOL, 0, None).write(slice(None), np.ones((1,) * 5))

    summaries = np.full((2, 3, *drinkers.share.shape), np.nan)
    for leaf in range(len(context.grid.locations)):
        block = slice(leaf, leaf + 1)
        if np.isnan(drinkers.share[leaf] + drinkers.grams[leaf]).any():
            for file in filter(None, (*files.values(), wholly)):
                file.skip(block)
            continue
        share, grams = drinkers.sample(leaf)
        at = [intake.locate(grams[:, sex]) for sex, intake in enumerate(intakes)]
        consuming = share * (grams > 0)
        for cause, outcome in outcomes.items():
            paf, avoided = outcome.fractions(consuming, at)
            files[cause].write(block, paf[None], None if avoided is None else avoided[None])
            if wholly and cause == LIVER and avoided is not None:
                # Ratios of single draws explode where the curve is nearly flat.
                caused, spared = (x.mean(axis=-1, keepdims=True)[None] for x in (paf, avoided))
                ratio = np.divide(spared, caused, out=np.zeros_like(caused), where=caused > 0)
                wholly.write(block, np.ones_like(ratio), ratio.clip(max=1))
        for summary, values in zip(summaries, (share, grams), strict=True):
            summary[:, leaf] = np.moveaxis(mean_and_limits(values), -1, 0)
    out.exposure("current_drinkers", "proportion", FIRST_DRINKING_AGE, *summaries[0])
    out.exposure(
        "grams_per_day", "grams of ethanol among drinkers", FIRST_DRINKING_AGE, *summaries[1]
    )


def _liver_under_counterfactual(has_curve: bool, out: RiskWriter) -> FractionWriter | None:
    if not has_curve:
        out.not_estimated(LIVER_DUE_TO_ALCOHOL, "A counterfactual needs a curve for liver cancer.")
        return None
    message = "The share avoided is that of the alcohol-attributable part of all liver cancer."
    out.add_caveat("derived", message, causes=[LIVER_DUE_TO_ALCOHOL])
    return out.fractions(LIVER_DUE_TO_ALCOHOL, FIRST_DRINKING_AGE, None)


def _notify_of_tmrel(least: Floats, outcomes: list[str], out: RiskWriter) -> None:
    mean, lower, upper = mean_and_limits(least)
    out.notify(
        f"The TMREL is {mean:.1f} g/day ({lower:.1f}-{upper:.1f}), from the curves of "
        f"{', '.join(outcomes)}. GBD's also weighs outcomes other than cancer."
    )


def _top_intake(drinkers: Drinkers, context: RiskContext) -> float:
    """The 99th percentile of the drinkers of the whole study in its last year."""
    people = context.population()[:, -1, :, ADULTS] * drinkers.share[:, -1]
    shape = np.array([[SD_PER_MEAN[sex] ** -2] for sex in SEXES])
    rate = shape / np.nan_to_num(drinkers.grams[:, -1]).clip(1e-3)
    people = np.nan_to_num(people * (drinkers.grams[:, -1] > 0))
    weights = people / gammainc(shape, rate * HIGHEST_DOSE)

    def surplus(dose: Floats) -> Floats:
        return (weights * gammainc(shape, rate * dose)).sum() - (1 - _TOP_SHARE) * people.sum()

    return float(bisect(surplus, 0, np.array(HIGHEST_DOSE)))
