"""Every quantity of smoking, each from finished estimates if given and otherwise from surveys."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._fractions.caveats import Caveat
from oncoburden._risk.exposures import load_exposure
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.surveys import model
from oncoburden._risk.surveys.crosswalk import crosswalk, in_surveys_of
from oncoburden._risk.surveys.inputs import RawInputs, reporting
from oncoburden._risk.surveys.scales import Scale
from oncoburden._risk.surveys.splitting import mean_ages
from oncoburden._risk.tobacco import amounts, prevalence
from oncoburden._risk.tobacco.histories import HALF_YEAR, pack_years
from oncoburden._risk.tobacco.quantities import (
    FIRST_ADULT_AGE,
    FIRST_ATTRIBUTED_AGE,
    Quantity,
    TobaccoGrid,
    held_caveats,
)
from oncoburden._risk.tobacco.spread import ASSUMED_CV, Shapes, fit_shapes, surveyed_cv
from oncoburden._settings.tobacco import SmokingSettings
from oncoburden._stats.kernels import Floats
from oncoburden._stats.linear_stage import Covariate

_COVARIATE_UNIT = 1000
_ROUNDING = 0.01


@dataclass(frozen=True)
class SmokingExposure:
    quantities: dict[str, Quantity]
    """By the keys of `exposures`. Current and former are always there."""
    shapes: dict[str, Shapes]


@dataclass(frozen=True)
class _Inputs:
    layout: TobaccoGrid
    raw: RawInputs
    settings: SmokingSettings
    out: RiskWriter

    def given(self, name: str, is_cumulative: bool = False) -> Quantity | None:
        """The finished estimates, if any. `is_cumulative` if a cohort's youth is needed too."""
        layout, source = self.layout, getattr(self.settings.exposures, name)
        if source is None:
            return None
        if name == "current" and self.settings.exposures.age_pattern:
            pattern = self.settings.exposures.age_pattern
            return prevalence.spread_over_ages(layout, source, pattern, self.out)
        first_age = FIRST_ADULT_AGE if is_cumulative else FIRST_ATTRIBUTED_AGE - layout.lag
        is_proportion, years = name in ("current", "former"), layout.years.tolist()
        with held_caveats(self.out) as caveats:
            found = load_exposure(layout.context, source, self.out, first_age, is_proportion, years)
        return layout.given(found, caveats)

    def amount(self, name: str, among: Floats) -> Quantity | None:
        """A mean among the share `among` of the population, with its CV."""
        found = self.given(name, is_cumulative=name == "cigarettes_per_day")
        rows = self.raw.of(name, *(["cessation_age"] if name == "years_since_quitting" else []))
        if found is None and rows.empty:
            return None
        points = rows[(rows["indicator"] == name) & (rows["definition"] == "")]
        if found is None:
            users = self.layout.users(self.layout.on_frame(among))
            with held_caveats(self.out) as caveats, reporting(self.out, rows) as account:
                points = crosswalk(self.raw.of(name), account)
                if name == "years_since_quitting":
                    people = model.people_in(self.layout.frame, users)
                    points = self._with_cessation_ages(points, people, account)
                if len(points):
                    fitted = model.model_indicator(points, users, self.settings.stgpr, account)
            if points.empty:
                return None
            found = self.layout.modelled(
                fitted, name, caveats + self.layout.borrowing(points, name)
            )
        cv = surveyed_cv(self.layout, points)
        cv = cv if found.cv is None else np.where(np.isnan(found.cv), cv, found.cv)
        if (np.isnan(cv) & (found.mean > 0)).any():
            message = (
                f"{name}: no standard deviation is given, so it is {ASSUMED_CV[name]} × the mean."
            )
            found = replace(found, caveats=(*found.caveats, Caveat("stand-in", message)))
        return replace(found, cv=np.nan_to_num(cv, nan=ASSUMED_CV[name]))

    def _with_cessation_ages(
        self, points: pd.DataFrame, quitters: Floats, account: Account
    ) -> pd.DataFrame:
        frame = self.layout.frame
        ages = model.within(crosswalk(self.raw.of("cessation_age"), account), frame, account)
        ages = ages[~in_surveys_of(ages, points)]
        if ages.empty:
            return points
        since = (mean_ages(ages, frame, quitters) - ages["value"] - HALF_YEAR).clip(lower=HALF_YEAR)
        converted = ages.assign(indicator="years_since_quitting", value=since)
        return pd.concat([points, converted], ignore_index=True)

    def shapes(self, name: str) -> Shapes:
        answers = self.raw.answers
        own = answers[answers["indicator"] == name]
        if name == "years_since_quitting":
            ages = answers[answers["indicator"] == "cessation_age"]
            ages = ages[~ages["source"].isin(own["source"])]
            own = pd.concat([own, ages.assign(value=(ages["age"] - ages["value"]).clip(lower=0))])
        return fit_shapes(self.layout, own, name, self.out)


class _CurrentModel:
    """The rules for supply need a prevalence, and the prevalence has supply as its covariate.

    So a first fit without the covariate serves the rules.
    """

    def __init__(self, inputs: _Inputs) -> None:
        self._inputs, layout = inputs, inputs.layout
        rows = inputs.raw.of("current_smoking")
        with held_caveats(inputs.out) as caveats, reporting(inputs.out, rows) as account:
            points = crosswalk(rows, account)
            if points.empty:
                raise InputError(
                    "risk.smoking: its surveys have no current_smoking without a `definition`. "
                    "Add some, or give exposures.current."
                )
            people = model.people_in(layout.frame, layout.population)
            self._points = model.standard_points(
                points, layout.frame, people, inputs.settings.stgpr, account
            )
        self._caveats = caveats + layout.borrowing(points, "current_smoking")

    def fit(self, supply: Quantity | None, is_final: bool) -> Quantity:
        layout, covariates = self._inputs.layout, {}
        if supply:
            values = layout.on_frame(np.broadcast_to(supply.mean, layout.shape)) / _COVARIATE_UNIT
            covariates["thousands of cigarettes per adult"] = Covariate(values, 1)
        settings, scale = self._inputs.settings.stgpr, Scale.of("current_smoking")
        fitted = model.fit_points(
            self._points, layout.frame, scale, settings, covariates, not is_final
        )
        if is_final:
            self._inputs.out.notify(f"current_smoking: {fitted.description}")
        return layout.modelled(fitted, "current_smoking", self._caveats)


def smoking_exposure(
    layout: TobaccoGrid, raw: RawInputs, settings: SmokingSettings, out: RiskWriter
) -> SmokingExposure:
    inputs = _Inputs(layout, raw, settings, out)
    needs_youth = bool(settings.supply) or settings.exposures.former is None
    current, current_model = inputs.given("current", needs_youth), None
    if current is None:
        current_model = _CurrentModel(inputs)
        current = current_model.fit(None, is_final=not settings.supply)
    per_day = inputs.amount("cigarettes_per_day", current.mean)
    if settings.supply:
        per_day = per_day or _same_for_all(layout)
        supply = amounts.cigarette_supply(
            layout, raw.supply, current.mean, per_day.mean, settings.stgpr, out, not current_model
        )
        if current_model:
            current = current_model.fit(supply, is_final=True)
        reported, per_day = per_day, amounts.scaled_to(supply, per_day, current, layout)
        _notify_scaling(per_day.mean, reported.mean, out)
    elif per_day and not settings.exposures.cigarettes_per_day:
        message = "cigarettes_per_day: as surveys report it, with no supply to scale it to."
        per_day = replace(per_day, caveats=(*per_day.caveats, Caveat("stand-in", message)))

    former = inputs.given("former") or prevalence.former_smoking(
        layout, raw, current, settings.stgpr, out
    )
    if settings.exposures.current and settings.exposures.former:
        _refuse_too_many(layout, current, former, settings)
    former = prevalence.within_the_rest(former, current)
    packs = inputs.amount("pack_years", current.mean)
    start = None if packs else inputs.amount("initiation_age", current.mean)
    if per_day and start:
        packs = pack_years(per_day, start, inputs.shapes("initiation_age"), settings.tracking)
        out.notify(f"Pack-years take amounts before {layout.years[0]} to be that year's.")
    since = inputs.amount("years_since_quitting", former.mean)

    shapes = {}
    if per_day or packs:
        shapes["cigarettes_per_day"] = inputs.shapes("cigarettes_per_day")
        shapes["pack_years"] = shapes["cigarettes_per_day"].for_any_cv()
    if since:
        shapes["years_since_quitting"] = inputs.shapes("years_since_quitting")
    found = {
        "current": current,
        "former": former,
        "cigarettes_per_day": per_day,
        "pack_years": packs,
        "years_since_quitting": since,
    }
    return SmokingExposure({name: one for name, one in found.items() if one}, shapes)


def _same_for_all(layout: TobaccoGrid) -> Quantity:
    cv = ASSUMED_CV["cigarettes_per_day"]
    message = (
        "cigarettes_per_day: for want of surveys, smokers of each sex and age have the same mean, "
        f"and a standard deviation of {cv} × that."
    )
    ones = np.ones((*layout.shape[1:], 1), np.float32)
    caveats = (Caveat("stand-in", message),)
    return Quantity(np.ones(layout.shape), lambda _: ones, caveats, np.full(layout.shape, cv))


def _notify_scaling(scaled: Floats, reported: Floats, out: RiskWriter) -> None:
    low, median, high = np.nanquantile(scaled / np.maximum(reported, 1e-9), [0.05, 0.5, 0.95])
    out.notify(
        f"Supply multiplies cigarettes_per_day by a median of {median:.2f} (90% of cells: "
        f"{low:.2f} to {high:.2f}). {(scaled >= amounts.MOST_PER_DAY).mean():.1%} of cells are "
        f"held at {amounts.MOST_PER_DAY}."
    )


def _refuse_too_many(
    layout: TobaccoGrid, current: Quantity, former: Quantity, settings: SmokingSettings
) -> None:
    total = (current.mean + former.mean)[(slice(None), *layout.estimated(layout.lag))]
    for at in np.argwhere(total > 1 + _ROUNDING)[:1]:
        raise InputError(
            f"sources.{settings.exposures.current} and sources.{settings.exposures.former}: "
            f"current and former smokers are {total[tuple(at)]:.0%} of a group in "
            f"{layout.context.grid.locations[at[0]]}. Give both as shares of everyone."
        )
