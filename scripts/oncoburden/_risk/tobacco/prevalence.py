"""The prevalence of current and former smoking."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH
from oncoburden._core.ledger import Account
from oncoburden._fractions.caveats import Caveat
from oncoburden._reference.standards import published_standard
from oncoburden._risk.exposures import load_exposure
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.surveys.crosswalk import CELL, crosswalk, in_surveys_of
from oncoburden._risk.surveys.inputs import RawInputs, reporting
from oncoburden._risk.surveys.model import model_indicator
from oncoburden._risk.surveys.scales import Scale
from oncoburden._risk.surveys.splitting import shift_to
from oncoburden._risk.tobacco.quantities import (
    FIRST_ADULT_AGE,
    TOBACCO_AGES,
    Quantity,
    TobaccoGrid,
    Values,
    held_caveats,
    remembered,
)
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.linear_stage import Covariate

_LOGIT = Scale(is_logit=True)
_EDGE = 1e-4
"""Keeps a finished prevalence of 0 or 1 inside the logit's range."""


def spread_over_ages(
    layout: TobaccoGrid, name: str, pattern_name: str, out: RiskWriter
) -> Quantity:
    """An age pattern, shifted in logits until it has the age-standardised prevalence of `name`.

    Before that source's first year the shift is held, so that the pattern supplies the trend.
    """
    context, years = layout.context, layout.years.tolist()
    with held_caveats(out) as caveats:
        level = load_exposure(context, name, out, FIRST_ADULT_AGE, True, years)
        by_age = load_exposure(context, pattern_name, out, FIRST_ADULT_AGE, True, years)
        out.add_caveat("derived", f"{name} is spread over ages by the pattern of {pattern_name}.")
    if level.mean.shape[-1] > 1:
        raise InputError(f"sources.{name}: has ages of its own. Remove `exposures.age_pattern`.")
    given = layout.given(level, caveats)
    pattern = _LOGIT.forward(layout.given(by_age, []).mean.clip(_EDGE, 1 - _EDGE))
    standard = published_standard("gbd")
    shares = standard[TOBACCO_AGES].to_numpy() * (TOBACCO_AGES >= FIRST_ADULT_AGE)
    target = given.mean[..., 0].clip(_EDGE, 1 - _EDGE)
    shift = _LOGIT.forward(shift_to(pattern, shares / shares.sum(), target, _LOGIT)) - pattern

    table = context.table(name)
    first = table.groupby("location")["year"].min().reindex(context.grid.locations)
    held = layout.years.searchsorted(first.fillna(first.min())).clip(max=len(years) - 1)
    year = np.maximum(np.arange(len(years)), held[:, None])
    logits = pattern + np.take_along_axis(shift, year[..., None, None], axis=1)
    logits[np.isnan(target)] = np.nan

    def draws(leaf: int) -> Values:
        own = _LOGIT.forward(given.draws(leaf)[..., :1, :].clip(_EDGE, 1 - _EDGE))
        rest = logits[leaf] - _LOGIT.forward(target[leaf])[..., None]
        return _LOGIT.back(own + rest[..., None].astype(np.float32))

    return Quantity(_LOGIT.back(logits), remembered(draws), given.caveats)


def former_points(raw: RawInputs, account: Account) -> pd.DataFrame:
    """Surveys of former smoking, and ever less current smoking where a survey has only those."""
    former, ever = (crosswalk(raw.of(f"{k}_smoking"), account) for k in ("former", "ever"))
    ever = ever[~in_surveys_of(ever, former)]
    current = crosswalk(raw.of("current_smoking"), Account(""))[[*CELL, "value", "variance"]]
    pairs = ever.merge(current, on=CELL, suffixes=("", "_current"))
    if len(pairs) < len(ever):
        message = (
            f"Not used: {len(ever) - len(pairs):,} points without current smoking beside them."
        )
        account.notify("ever_smoking", message)
    difference = pairs.assign(
        indicator="former_smoking",
        value=(pairs["value"] - pairs["value_current"]).clip(lower=0),
        variance=pairs["variance"] + pairs["variance_current"],
    )
    return pd.concat([former, difference[former.columns]], ignore_index=True)


def fall_from_peak(current: NDArray) -> NDArray:
    """How far each cohort's prevalence is below its highest, over year, sex, age and more axes.

    Before the first year, each age is taken to have had that year's prevalence.
    """
    peak, earlier = np.array(current), np.maximum(np.arange(len(current)) - AGE_WIDTH, 0)
    for age in range(1, current.shape[2]):
        np.maximum(peak[:, :, age], peak[earlier, :, age - 1], out=peak[:, :, age])
    return peak - current


def former_smoking(
    layout: TobaccoGrid, raw: RawInputs, current: Quantity, settings: StgprSettings, out: RiskWriter
) -> Quantity:
    """ST-GPR on current smoking and its yearly change, or each cohort's fall from its peak."""
    modelled = None
    with (
        held_caveats(out) as caveats,
        reporting(out, raw.of("former_smoking", "ever_smoking")) as log,
    ):
        points = former_points(raw, log)
        if len(points):
            level = np.maximum(layout.on_frame(current.mean), _EDGE)
            change = level[:, 1:] / level[:, :-1] - 1
            covariates = {"current smoking": Covariate(level, 0)}
            if change.size:
                change = np.concatenate([change[:, :1], change], axis=1)
                covariates["its yearly change"] = Covariate(change, 0)
            model = model_indicator(points, layout.population, settings, log, covariates=covariates)
    is_derived = layout.too_few_to_borrow(points)
    mean = np.moveaxis(fall_from_peak(np.moveaxis(current.mean, 0, -1)), -1, 0)
    found = list(current.caveats)
    if len(points):
        modelled = layout.tied(layout.modelled(model, "former_smoking", caveats), current)
        mean[~is_derived] = modelled.mean[~is_derived]
        users = layout.codes(~is_derived) if is_derived.any() else ()
        found += [
            Caveat(caveat.kind, caveat.message, locations=users) for caveat in modelled.caveats
        ]
        found += [] if is_derived.any() else layout.borrowing(points, "former_smoking")
    if is_derived.any():
        message = (
            "former_smoking: for want of surveys, it is the fall in each birth cohort's current "
            "smoking since its peak. That misses those who quit before the peak, and so does its "
            "interval."
        )
        found.append(Caveat("stand-in", message, locations=layout.codes(is_derived)))

    def draws(leaf: int) -> Values:
        if modelled is None or is_derived[leaf]:
            return fall_from_peak(current.draws(leaf))
        return modelled.draws(leaf)

    return Quantity(mean, remembered(draws), tuple(found))


def within_the_rest(former: Quantity, current: Quantity) -> Quantity:
    """Former smokers are at most all who do not smoke now."""
    return Quantity(
        np.minimum(former.mean, 1 - current.mean),
        remembered(lambda leaf: np.minimum(former.draws(leaf), 1 - current.draws(leaf))),
        former.caveats,
    )
