"""An indicator in every cell, by ST-GPR on its survey points."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._risk.surveys.age_errors import (
    age_errors,
    age_spread,
    unseen_variance,
    within_locations,
)
from oncoburden._risk.surveys.borrowing import correlation, departure, following, standard_scores
from oncoburden._risk.surveys.crosswalk import SURVEY
from oncoburden._risk.surveys.inputs import STAND_IN
from oncoburden._risk.surveys.scales import Scale, on_scale
from oncoburden._risk.surveys.small_samples import (
    with_small_cells_joined,
    without_small_sample_bias,
)
from oncoburden._risk.surveys.splitting import continued, is_standard, split_points
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.by_age_process import ByAgeProcess
from oncoburden._stats.kernels import Floats
from oncoburden._stats.linear_stage import Covariate, fit_linear
from oncoburden._stats.observations import Frame, Observations, Posterior, Sampler, Streams
from oncoburden._stats.stgpr import refine

_QUADRATURE_NODES = 11
_LEAST_AMPLITUDE = 0.01
_MIN_REPEATS = 2
_OLD_AGE = 80
_PATTERN_AGE_DECAY = 5
"""Leaves a neighbouring age under 1% of the weight, so that the data alone shape the pattern."""


@dataclass(frozen=True)
class IndicatorModel:
    frame: Frame
    scale: Scale
    posteriors: tuple[Posterior, ...]
    """One for each sex of the frame."""
    description: str
    departures: Floats
    """Over the frame: each sex's `departure`."""

    @cached_property
    def is_borrowed(self) -> NDArray[np.bool_]:
        """Over location: whether neither sex has a survey."""
        return np.asarray(np.isnan(self.departures).all(axis=(1, 2, 3)))

    @cached_property
    def centre(self) -> Floats:
        """The mean on the model's scale."""
        return np.concatenate([posterior.mean for posterior in self.posteriors], axis=2)

    @cached_property
    def sd(self) -> Floats:
        """On the model's scale."""
        return np.sqrt(np.concatenate([one.variance for one in self.posteriors], axis=2))

    @cached_property
    def mean(self) -> Floats:
        nodes, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_NODES)
        total = np.zeros_like(self.centre)
        for node, weight in zip(nodes, weights, strict=True):
            total += weight * self.scale.back(self.centre + self.sd * node)
        return np.asarray(total / weights.sum())

    def sampler(self, years: slice, draws: int, streams: Streams) -> Sampler:
        tie = None
        if len(self.posteriors) > 1:
            tie = correlation(*np.moveaxis(self.departures, 2, 0))
        # From the same streams, the sexes would share all of the error of a borrowed level.
        sources = streams, streams if tie is None else partial(streams, "second sex")
        by_sex = [
            posterior.sampler(years, draws, source)
            for posterior, source in zip(self.posteriors, sources, strict=False)
        ]

        def sample(location: int) -> NDArray[np.float32]:
            values = np.concatenate([one(location) for one in by_sex], axis=1)
            if tie is not None and self.is_borrowed[location]:
                centre, sd = self.centre[location, years], self.sd[location, years]
                first, second = ((values[:, at], centre[:, at], sd[:, at]) for at in (0, 1))
                values[:, 1] = following(*second, standard_scores(*first), tie)
            return self.scale.back(values)

        return sample


def survey_frame(population: xr.DataArray, first_age: int) -> Frame:
    locations = Locations.of(population.to_dataset(name="population"))
    ages = tuple(age for age in AGES if age >= first_age)
    return Frame(locations, tuple(population["year"].to_numpy().tolist()), SEXES, ages)


def people_in(frame: Frame, population: xr.DataArray) -> Floats:
    return population.transpose(*DIMS).sel(age=list(frame.ages)).to_numpy()


def model_indicator(
    points: pd.DataFrame,
    population: xr.DataArray,
    settings: StgprSettings,
    account: Account,
    first_age: int = 10,
    covariates: Mapping[str, Covariate] | None = None,
) -> IndicatorModel:
    """Split one indicator's points by age and sex, and fit each sex.

    `population` is those whom the indicator describes: for an amount among users, the users.
    """
    frame, indicator = survey_frame(population, first_age), points["indicator"].iloc[0]
    people = people_in(frame, population)
    pieces = standard_points(points, frame, people, settings, account, covariates)
    model = fit_points(pieces, frame, Scale.of(indicator), settings, covariates)
    account.notify(indicator, model.description)
    return model


def is_static(points: pd.DataFrame) -> bool:
    """Whether too few surveys are repeated to show how a location changes."""
    return bool((points.groupby("location")["year"].nunique() - 1).sum() < _MIN_REPEATS)


def within(points: pd.DataFrame, frame: Frame, account: Account) -> pd.DataFrame:
    """The points in the frame's years and ages."""
    is_inside = points["year"].isin(frame.years) & (points["age_end"] > frame.ages[0])
    for indicator, count in points["indicator"][~is_inside].value_counts().items():
        account.notify(
            str(indicator),
            f"Not used: {count:,} points outside {frame.years[0]}-{frame.years[-1]} or below age "
            f"{frame.ages[0]}. `prepare.first_year` starts the models earlier.",
        )
    return points[is_inside]


def standard_points(
    points: pd.DataFrame,
    frame: Frame,
    people: Floats,
    settings: StgprSettings,
    account: Account,
    covariates: Mapping[str, Covariate] | None = None,
) -> pd.DataFrame:
    """Points of one `sex` and `age` each, with `variance` on the indicator's scale.

    The pattern that splits the others is an ST-GPR of the points that need no splitting.
    """
    indicator, sources = points["indicator"].iloc[0], ", ".join(points["source"].unique())
    scale, points = Scale.of(indicator), within(points, frame, account)
    for sex in frame.sexes:
        if not points["sex"].isin([sex, "both"]).any():
            raise InputError(
                f"{sources}: no {sex} point of {indicator} in {frame.years[0]}-{frame.years[-1]}. "
                "Add one, widen the years, or remove the indicator."
            )
    if not (scale.is_logit or points["value"].any()):
        raise InputError(f"{sources}: every value of {indicator} is 0. Correct them.")
    if is_static(points) and len(frame.years) > 1:
        account.notify(
            indicator,
            f"{STAND_IN}too few surveys are repeated to show a trend, so each holds for all years.",
        )
    if not scale.is_logit:
        count, points = len(points), with_small_cells_joined(points)
        if joined := count - len(points):
            account.notify(indicator, f"{joined:,} points of few answers join the next age's.")
    points = on_scale(points, scale, account)
    if scale.is_logit:
        points = without_small_sample_bias(points)
    standard = is_standard(points)
    training, wide = points[standard].assign(age=points["age_start"][standard]), points[~standard]
    for sex in frame.sexes:
        oldest = points["age_end"][points["sex"].isin([sex, "both"])].max()
        if oldest <= _OLD_AGE:
            message = (
                f"no {sex} point is of age {oldest} or above, so those take the oldest's value."
            )
            account.notify(indicator, STAND_IN + message)
    if wide.empty:
        return training
    if set(training["sex"]) == set(frame.sexes):
        unsmoothed = settings.model_copy(update={"age_decay": _PATTERN_AGE_DECAY})
        pattern = fit_points(training, frame, scale, unsmoothed, covariates, rough=True).centre
        pattern = continued(pattern, frame, training)
        label, basis = "", f"the pattern of the other {len(training):,}"
    else:
        pattern = np.zeros(frame.shape)
        label, basis = STAND_IN, "one value for all ages, since none is by sex and five-year group"
        values = pd.Series(scale.forward(points["value"].to_numpy()), points["sex"])
        by_sex = values.groupby(level=0).mean()
        if set(frame.sexes) <= set(by_sex.index):
            pattern += by_sex[list(frame.sexes)].to_numpy()[:, None]
        else:
            basis += ", and one for both sexes"
    account.notify(indicator, f"{label}{len(wide):,} points are split with {basis}.")
    return pd.concat([training, split_points(wide, frame, people, pattern, scale)])


def fit_points(
    points: pd.DataFrame,
    frame: Frame,
    scale: Scale,
    settings: StgprSettings,
    covariates: Mapping[str, Covariate] | None = None,
    rough: bool = False,
) -> IndicatorModel:
    """ST-GPR for each sex. Points with a `shared_sd` err together by that much in a location."""
    posteriors, sentences, spread = [], [], age_spread(np.array(frame.ages))
    departures = []
    for position, sex in enumerate(frame.sexes):
        own, part = points[points["sex"] == sex], replace(frame, sexes=(sex,))
        shared = own["shared_sd"].fillna(0).to_numpy() if "shared_sd" in own else np.zeros(len(own))
        survey = own.groupby(SURVEY).ngroup().to_numpy().astype(str)
        observations = Observations(
            part.cells(own),
            scale.forward(own["value"].to_numpy()),
            own["variance"].to_numpy(),
            shared,
            source=np.where(shared > 0, "the adjustment", survey),
            representative=own["representative"].to_numpy(bool),
            whole=_wholes(own),
        )
        of_sex = {
            name: replace(covariate, values=covariate.values[:, :, position : position + 1])
            for name, covariate in (covariates or {}).items()
        }
        terms: dict[str, Floats] = {}
        smoothing = settings
        if len(frame.ages) > 1 and settings.process == "joint" and not rough:
            observations, terms = _with_age_errors(part, own, observations, scale)
            if not is_standard(own).any():
                # Otherwise the old would take the level of whichever countries survey them.
                smoothing = settings.model_copy(update={"age_decay": 0})
        linear = fit_linear(part, observations, of_sex)
        linear = replace(linear, terms=linear.terms | terms)
        static = is_static(own)
        posteriors.append(refine(part, observations, linear, smoothing, rough, static, spread))
        departures.append(departure(observations, linear, posteriors[-1]))
        if not (rough or settings.amplitude):
            _refuse_no_width(posteriors[-1], own)
        slopes = ", ".join(f"{name} {slope:+.3g}" for name, slope in linear.coefficients.items())
        sentences.append(
            f"{sex.capitalize()}: {len(own):,} points in {own['location'].nunique()} of "
            f"{frame.shape[0]} locations. Covariates: {slopes or 'none'}. "
            f"{posteriors[-1].description}"
        )
    moved = np.concatenate(departures, axis=2)
    return IndicatorModel(frame, scale, tuple(posteriors), " ".join(sentences), moved)


def _wholes(points: pd.DataFrame) -> NDArray[np.intp] | None:
    """Numbers the points from which these pieces were split. Supply has no ages to split."""
    if "age_start" not in points:
        return None
    return np.asarray(points.groupby([*SURVEY, "age_start", "age_end"]).ngroup(), np.intp)


def _with_age_errors(
    frame: Frame, points: pd.DataFrame, observations: Observations, scale: Scale
) -> tuple[Observations, dict[str, Floats]]:
    """The errors as terms of the process, and the points lowered to allow for them.

    The more its ages differ, the further a point's value is from that of their mean logit or log.
    """
    is_seen = np.isin(frame.ages, points["age"][is_standard(points)])
    errors = age_errors(np.array(frame.ages, dtype=float), is_seen)
    bend = 1 - 2 * points["value"].to_numpy() if scale.is_logit else 1
    excess = bend * unseen_variance(observations, errors, is_seen) / (2 * scale.stretch)
    fields = errors.T[:, None, :]
    if not is_seen.any():
        fields = within_locations(observations, errors, frame.shape[0])
    terms = {
        f"_age {at}": np.broadcast_to(field[:, None, None], frame.shape)
        for at, field in enumerate(fields)
    }
    return replace(observations, value=observations.value - excess), terms


def _refuse_no_width(posterior: Posterior, points: pd.DataFrame) -> None:
    if isinstance(posterior, ByAgeProcess) and posterior.covariance[0, 0] < _LEAST_AMPLITUDE**2:
        raise InputError(
            f"{', '.join(points['source'].unique())}: too few points to estimate the amplitude of "
            "`stgpr.process: by_age`, so intervals would have almost no width. Give the risk's "
            "`stgpr.amplitude`, or use `process: joint`."
        )
