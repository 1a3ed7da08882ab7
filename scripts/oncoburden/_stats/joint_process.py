"""One Gaussian process over year and age for each location and sex, with estimated variances.

The prior mean must be made without the location's own data. Residuals then show how wrong it is
in a place that has none, and the variances are those that make the residuals most likely.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oncoburden._stats.error_variance import MIN_POINTS
from oncoburden._stats.joint_series import BIAS, ERRORS, KNOWN, LEVEL, Series, Update, split_series
from oncoburden._stats.kernels import Floats
from oncoburden._stats.level_errors import LevelErrors
from oncoburden._stats.observations import Frame, Observations, Sampler, Streams
from oncoburden._stats.shared_terms import SharedTerm, estimate_terms
from oncoburden._stats.surfaces import PARTS, Surfaces

MIN_COUNTRIES = 5
ASSUMED_LEVEL_SD = 0.5
"""Ours. It stands in for the spread between countries when too few have data to show it."""

_START_SD = 0.1
_MIN_FREEDOM = 10
_MAX_ROUNDS = 30
_ROUGH_ROUNDS = 4
_SD_TOLERANCE = 1e-3


@dataclass(frozen=True)
class JointProcess:
    frame: Frame
    surfaces: Surfaces
    levels: LevelErrors
    mean: Floats
    sds: Floats
    """Of each of `PARTS`, and then of `ERRORS`."""
    level_is_assumed: bool
    roots: dict[tuple[int, int], Floats]
    """By location and sex with data: a root of the covariance of the surfaces' weights."""
    shifts: dict[str, float]
    """The estimate of each shared term's δ. A name that starts with _ is not described."""
    term_errors: NDArray[np.float32]
    """Over the frame and one more axis: how the errors of the shared terms move each cell.

    It is most of a model's memory, and has the precision of the draws.
    """

    @property
    def variance(self) -> Floats:
        variance = np.square(self.term_errors).sum(axis=-1, dtype=float)
        for location, sex in np.ndindex(self.frame.shape[0], self.frame.shape[2]):
            variance[location, :, sex] += np.square(self._factor(location, sex)).sum(axis=-1)
        return variance

    @property
    def description(self) -> str:
        names = (*PARTS, *ERRORS)
        sds = ", ".join(f"{name} {sd:.3f}" for name, sd in zip(names, self.sds, strict=True))
        sentences = [f"SDs of the joint process: {sds}."]
        if shifts := ", ".join(f"{k} {x:+.2f}" for k, x in self.shifts.items() if k[0] != "_"):
            sentences.append(f"Its corrections δ: {shifts}.")
        if self.level_is_assumed:
            sentences.append(
                f"Fewer than {MIN_COUNTRIES} countries have data, so the level's SD is assumed, "
                "and estimates for other countries are little more than a guess."
            )
        return " ".join(sentences)

    def sampler(self, years: slice, draws: int, streams: Streams) -> Sampler:
        mean = self.mean[:, years, ..., None].astype(np.float32)
        borrowed_levels = self.levels.standard_draws(draws, streams)
        shared = streams("shared terms", *self.frame.sexes).standard_normal(
            (len(self.shifts), draws), "f4"
        )

        def sample(location: int) -> NDArray[np.float32]:
            values = np.empty((*mean.shape[1:-1], draws), dtype=np.float32)
            for sex, name in enumerate(self.frame.sexes):
                stream = streams(self.frame.locations.codes[location], name)
                own = stream.standard_normal((len(self.surfaces.part), draws), np.float32)
                if (location, sex) not in self.roots:
                    own[LEVEL] = borrowed_levels[sex, location]
                factors = self._factor(location, sex), self.term_errors[location, :, sex]
                factor = np.concatenate(factors, axis=-1, dtype=np.float32)[years]
                paths = factor.reshape(-1, factor.shape[-1]) @ np.vstack([own, shared])
                values[:, sex] = paths.reshape(*factor.shape[:2], draws) + mean[location, :, sex]
            return values

        return sample

    def _factor(self, location: int, sex: int) -> Floats:
        """F over year, age and surface, such that F Fᵀ is the covariance given the shared terms."""
        if (location, sex) in self.roots:
            return self.surfaces.values @ self.roots[location, sex]
        sd = self.sds[self.surfaces.part]
        sd[LEVEL] *= self.levels.sd[sex, location]
        return self.surfaces.values * sd


def fit_joint(
    frame: Frame,
    observations: Observations,
    prior: Floats,
    surfaces: Surfaces,
    levels: LevelErrors,
    terms: Sequence[SharedTerm] = (),
    rough: bool = False,
    static: bool = False,
) -> JointProcess:
    """Estimate the variances by marginal likelihood, and update the prior with each series.

    `static` is for data with one year in each location, which cannot tell a level from a change.
    """
    fields = np.stack([prior, *(term.field for term in terms)], axis=-1)
    at_points = np.column_stack([-observations.value, *(term.error for term in terms)])
    targets = fields[observations.cells] + at_points
    series = split_series(observations, targets, surfaces, levels.sd)
    countries = frame.locations.table["country"].iloc[np.unique(observations.cells[0])].nunique()
    level_is_assumed = countries < MIN_COUNTRIES
    least_sds = np.eye(KNOWN)[LEVEL] * ASSUMED_LEVEL_SD * level_is_assumed
    rounds = _ROUGH_ROUNDS if rough else _MAX_ROUNDS
    is_free = np.array([not (static and re.search("trend|year", n)) for n in (*PARTS, *ERRORS)])
    counts = np.array([len(one.variance) for one in series.values()])
    is_small = counts < MIN_POINTS
    has_noise = np.ones(len(series), dtype=bool)
    if observations.whole is not None:
        # With about one survey point in each location, its level would pass for noise.
        has_noise[is_small] = (counts[is_small] - 1).sum() >= _MIN_FREEDOM
        if (counts - 1).sum() < _MIN_FREEDOM:
            is_free &= np.array(["age" not in name for name in (*PARTS, *ERRORS)])
    sds, updates = _most_likely(list(series.values()), terms, least_sds, rounds, is_free, has_noise)

    own = len(surfaces.part)
    roots = {}
    for ((location, sex), one), update in zip(series.items(), updates, strict=True):
        sd, root = one.prior_sd(sds)[:own, None], update.root[:own]
        roots[location, sex] = sd * np.linalg.cholesky(root @ root.T)
        fields[location, :, sex] -= surfaces.values @ (sd * update.means[:own])
    mixture, term_root = _estimate_terms(updates, terms)
    shifts = {term.name: float(shift) for term, shift in zip(terms, mixture[1:], strict=True)}
    mean, errors = fields @ mixture, (fields[..., 1:] @ term_root).astype(np.float32)
    return JointProcess(frame, surfaces, levels, mean, sds, level_is_assumed, roots, shifts, errors)


def _most_likely(
    series: list[Series],
    terms: Sequence[SharedTerm],
    least_sds: Floats,
    rounds: int,
    is_free: NDArray[np.bool_],
    has_noise: NDArray[np.bool_],
) -> tuple[Floats, list[Update]]:
    """The SDs, and the series' posteriors under them."""
    is_small = np.array([len(one.variance) < MIN_POINTS for one in series])
    likelier = np.maximum(least_sds, _START_SD * is_free)
    non_sampling = np.zeros(len(series))
    mixture = np.eye(series[0].targets.shape[1])[0]
    for _ in range(rounds):
        sds = likelier
        updates = [
            one.update(sds, own, mixture) for one, own in zip(series, non_sampling, strict=True)
        ]
        mixture, term_root = _estimate_terms(updates, terms)
        likelier = np.maximum(_likelier_sds(sds, series, updates, mixture, term_root), least_sds)
        non_sampling = _likelier_non_sampling(non_sampling, updates, is_small) * has_noise
        if np.abs(likelier - sds).max() < _SD_TOLERANCE:
            break
        series = [
            one.with_heavy_tails(update, mixture)
            for one, update in zip(series, updates, strict=True)
        ]
    return sds, updates


def _estimate_terms(updates: list[Update], terms: Sequence[SharedTerm]) -> tuple[Floats, Floats]:
    return estimate_terms(np.sum([update.products for update in updates], axis=0), terms)


def _likelier_sds(
    sds: Floats, series: list[Series], updates: list[Update], mixture: Floats, term_root: Floats
) -> Floats:
    """MacKay's step: σ² = Σ (posterior mean)² / Σ (share of the prior variance that data remove).

    The data seldom tell a source's bias from its country's level, so the bias also counts one
    imagined source that is as far from its country as a country is from its region.
    """
    part = np.concatenate([one.part for one in series])
    means = np.concatenate([update.means for update in updates])
    left = np.concatenate([np.square(update.root).sum(axis=1) for update in updates])
    left += np.square(means[:, 1:] @ term_root).sum(axis=1)
    squares = np.bincount(part, (means @ mixture) ** 2, KNOWN + 1)[:KNOWN] * sds**2
    measured = np.bincount(part, 1 - left, KNOWN + 1)[:KNOWN]
    squares[BIAS] += sds[LEVEL] ** 2
    measured[BIAS] += 1
    return np.sqrt(np.divide(squares, measured, out=np.zeros(KNOWN), where=measured > 1e-9))


def _likelier_non_sampling(
    variance: Floats, updates: list[Update], is_small: NDArray[np.bool_]
) -> Floats:
    """A step of Fisher scoring for each series. Those with few points share one variance."""
    excess, information = np.array([(update.excess, update.information) for update in updates]).T
    excess[is_small], information[is_small] = excess[is_small].sum(), information[is_small].sum()
    return np.maximum(variance + excess / information, variance / 10)
