"""The prevalence of chewing tobacco, and the fraction of each cause that is attributable to it."""

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._reference.risks import risks as known_risks
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import load_exposure
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.relative_risks import load_relative_risks
from oncoburden._risk.surveys.crosswalk import crosswalk, in_surveys_of
from oncoburden._risk.surveys.inputs import STAND_IN, RawInputs, reporting
from oncoburden._risk.surveys.model import (
    IndicatorModel,
    fit_points,
    people_in,
    standard_points,
    within,
)
from oncoburden._risk.surveys.scales import Scale
from oncoburden._risk.tobacco.quantities import FIRST_ATTRIBUTED_AGE, Quantity, Summary, TobaccoGrid
from oncoburden._risk.tobacco.smoking import paf_and_avoided
from oncoburden._risk.tobacco.smoking_risks import exposed_risk
from oncoburden._settings.tobacco import ChewingSettings

CHEWED, OTHER, ALL = "chewing_tobacco", "other_smokeless_tobacco", "smokeless_tobacco"

_ADJUSTMENT_DRAWS = 1000
_POINTS_AT_ONCE = 2000
_LOGIT = Scale(is_logit=True)


def adjust_all_smokeless(
    points: pd.DataFrame, models: dict[str, IndicatorModel], seed: int, adjust: str
) -> pd.DataFrame:
    """Points of all smokeless tobacco as chewing: all × chewed / (chewed + other).

    With `adjust` "surveys", all is the point's own value, with its own error. With "estimates" it
    is the draws of its model, with their variance or the point's if larger. The models' draws are
    independent. The ratio's variance is added as `shared_sd`, because one wrong ratio moves all of
    a location's points together.
    """
    parts = []
    normals = generator(seed, "risk", "all smokeless").standard_normal((3, _ADJUSTMENT_DRAWS))
    normals = (normals - normals.mean(axis=1, keepdims=True)) / normals.std(axis=1, keepdims=True)
    for first in range(0, len(points), _POINTS_AT_ONCE):
        part = points.iloc[first : first + _POINTS_AT_ONCE]
        at = models[CHEWED].frame.cells(part)
        draws = {
            name: _LOGIT.back(model.centre[at][:, None] + model.sd[at][:, None] * deviates)
            for (name, model), deviates in zip(models.items(), normals, strict=False)
        }
        ratio = draws[CHEWED] / (draws[CHEWED] + draws[OTHER])
        # A change in log p is (1 − p) times the change in its logit.
        own = part["variance"] * (1 - part["value"]) ** 2
        if adjust == "surveys":
            value = part["value"] * np.exp(np.log(ratio).mean(axis=1))
        else:
            value = (ratio * draws[ALL]).mean(axis=1)
            own = np.maximum(np.log(draws[ALL]).var(axis=1), own)
        parts.append(
            part.assign(
                value=value,
                variance=own / (1 - value) ** 2,
                shared_sd=np.log(ratio).std(axis=1) / (1 - value),
            )
        )
    return pd.concat(parts)


def model_chewing(
    layout: TobaccoGrid, raw: RawInputs, chewing: ChewingSettings, account: Account
) -> IndicatorModel:
    settings = chewing.stgpr
    frame, people = layout.frame, people_in(layout.frame, layout.population)
    given = {
        name: within(crosswalk(raw.of(name), account), frame, account)
        for name in (CHEWED, OTHER, ALL)
    }
    extra = given[ALL][~in_surveys_of(given[ALL], given[CHEWED])]
    has_ratio = all(_has_both_sexes(points) for points in given.values())
    if extra.empty or not has_ratio:
        points = pd.concat([given[CHEWED], extra], ignore_index=True).assign(indicator=CHEWED)
        if points.empty:
            raise InputError(
                f"risk.chewing_tobacco: no survey has {CHEWED} or {ALL} in the years modelled. "
                "Add some, or give `exposure`."
            )
        if len(extra):
            account.notify(
                CHEWED,
                f"{STAND_IN}{len(extra):,} points of all smokeless tobacco count as chewing, which "
                f"overstates it. To adjust them, both sexes need surveys of {CHEWED} and {OTHER}.",
            )
        points = standard_points(points, frame, people, settings, account)
    else:
        split = {k: standard_points(p, frame, people, settings, account) for k, p in given.items()}
        modelled = (CHEWED, OTHER) if chewing.adjust == "surveys" else (CHEWED, OTHER, ALL)
        models = {name: fit_points(split[name], frame, _LOGIT, settings) for name in modelled}
        needed = split[ALL].reset_index(drop=True)
        needed = needed[~in_surveys_of(needed, given[CHEWED])]
        adjusted = adjust_all_smokeless(needed, models, layout.context.seed, chewing.adjust)
        share = np.median(adjusted["value"] / needed["value"])
        account.notify(
            ALL, f"{len(needed):,} points are adjusted by a median ratio of {share:.2f}."
        )
        points = pd.concat([split[CHEWED], adjusted], ignore_index=True)
    model = fit_points(points, frame, _LOGIT, settings)
    account.notify(CHEWED, model.description)
    return model


def _has_both_sexes(points: pd.DataFrame) -> bool:
    return "both" in set(points["sex"]) or points["sex"].nunique() > 1


def chewing_prevalence(
    layout: TobaccoGrid, raw: RawInputs, settings: ChewingSettings, out: RiskWriter
) -> Quantity:
    if settings.exposure:
        found = load_exposure(
            layout.context, settings.exposure, out, FIRST_ATTRIBUTED_AGE, True, layout.context.years
        )
        return layout.given(found, [])
    with reporting(out, raw.of(CHEWED, OTHER, ALL)) as account:
        model = model_chewing(layout, raw, settings, account)
    return layout.modelled(model, CHEWED, layout.borrowing(raw.of(CHEWED, ALL), CHEWED))


def attribute_chewing(
    context: RiskContext, raw: RawInputs, settings: ChewingSettings, out: RiskWriter
) -> None:
    """E[RR] = 1 + p (RR − 1), from age 30."""
    layout, name = TobaccoGrid(context), settings.relative_risks
    prevalence = chewing_prevalence(layout, raw, settings, out)
    out.caveats += prevalence.caveats
    given, risks = load_relative_risks(context, name, out), {}
    for cause in context.causes:
        if cause in given:
            deviates = context.normals("rr", CHEWED, given[cause].origin or cause)
            risks[cause] = exposed_risk(given[cause], name, deviates, "exposed").astype(np.float32)
        elif cause in known_risks()[CHEWED].causes:
            out.not_estimated(cause, "No relative risk is given.")
    writers = {c: out.fractions(c, FIRST_ATTRIBUTED_AGE, rr) for c, rr in risks.items()}
    summary, change = Summary(layout, prevalence), settings.counterfactual
    for leaf in range(len(context.grid.locations)):
        summary.add(leaf)
        for cause, rr in risks.items():
            if not prevalence.has(leaf):
                writers[cause].skip(slice(leaf, leaf + 1))
                continue
            excess = prevalence.draws(leaf)[layout.estimated()] * (rr - 1)
            remaining = change.prevalence * excess if change else None
            writers[cause].write(slice(leaf, leaf + 1), *paf_and_avoided(excess, remaining))
    summary.publish(out, CHEWED, "proportion")
