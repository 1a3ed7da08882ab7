"""The variance of the data, and the amplitude of the Gaussian process."""

import numpy as np

from oncoburden._mortality.codem.domain import LOG_RATE, Points, Singles
from oncoburden._mortality.codem.smoother import Smoother
from oncoburden._stats.mixed import Codes, Floats
from oncoburden._stats.mixed_pool import Flags
from oncoburden._stats.robust import madn

LONG_REGISTRATION, OTHER, BESIDE_BETTER = range(3)
"""CODEm's classes A, B and C."""

_LONG_SERIES = 10
_SMALLEST_SD = 1e-4
_HALF_MADN_FACTOR = np.float32(madn([-0.5, 0.5]))


class DataVariance:
    """Sampling + redistribution + non-sampling variance, the last from the training points."""

    def __init__(self, shape: tuple[int, ...], training: Points, smoother: Smoother) -> None:
        self._ages = shape[1]
        series = training.location * self._ages + training.age

        def count(counted: Flags | slice) -> Codes:
            return np.bincount(series[counted], minlength=shape[0] * self._ages).reshape(shape[:2])

        national = count(training.representative & training.is_vital_registration)
        self.is_long = (national >= _LONG_SERIES) & (national == count(slice(None)))
        """Over location and age: at least ten points, all from representative registration."""
        self._has_representative = count(training.representative) > 0

        observed = training.response[:, [LOG_RATE]].astype(np.float32)
        departure = smoother.at(smoother.smooth(observed), training) - observed
        by_class = AgeClasses(training.age, self._classes(training), (self._ages, 3))
        self._non_sampling = by_class.spread(departure)[..., 0].astype(float) ** 2
        self._by_length = AgeClasses(training.age, self.amplitude_class(training), (self._ages, 2))

    def _classes(self, points: Points) -> Codes:
        series = points.location, points.age
        beside = ~points.representative & self._has_representative[series]
        long = self.is_long[series] & points.representative & points.is_vital_registration
        return np.where(beside, BESIDE_BETTER, np.where(long, LONG_REGISTRATION, OTHER))

    def amplitude_class(self, points: Points) -> Codes:
        return np.where(self.is_long[points.location, points.age], LONG_REGISTRATION, OTHER)

    def of(self, points: Points) -> Floats:
        """Over point and response."""
        non_sampling = self._non_sampling[points.age, self._classes(points)]
        return points.sampling_variance + points.redistribution_variance + non_sampling[:, None]

    def once_reduced(self, points: Points, reduced_variance: Floats) -> Floats:
        """Of the log rate, less the sampling variance that noise reduction has taken out.

        Coverage is judged with this. A fit keeps the whole, since neighbouring points share the
        prior that they were drawn towards.
        """
        removed = np.maximum(points.sampling_variance[:, LOG_RATE] - reduced_variance, 0)
        return self.of(points)[:, LOG_RATE] - removed

    def amplitude(self, departures: Singles) -> Singles:
        """Over location, age and model: the MADN of the training points about the smooth."""
        spread = self._by_length.spread(departures)
        return spread[np.arange(self._ages), np.where(self.is_long, LONG_REGISTRATION, OTHER)]


class AgeClasses:
    """The points of each age and class, grouped once so that many spreads can be measured."""

    def __init__(self, age: Codes, kind: Codes, shape: tuple[int, int]) -> None:
        stratum = (age * shape[1] + kind).astype(np.int16)
        ends = np.bincount(stratum, minlength=shape[0] * shape[1]).cumsum()
        self._members = np.split(np.argsort(stratum, kind="stable"), ends[:-1])
        self._shape = shape

    def spread(self, values: Singles) -> Singles:
        """The MADN of each column, over age, class and column.

        A missing or zero one takes its class's median across ages, or else that of all classes.
        """
        spread = np.zeros((len(self._members), values.shape[1]), dtype=np.float32)
        for stratum, members in enumerate(self._members):
            if len(members):
                spread[stratum] = _column_madn(values.take(members, axis=0))
        overall = _median_of_found(spread, np.float32(_SMALLEST_SD))
        by_age = spread.reshape(*self._shape, -1)
        return np.where(by_age > _SMALLEST_SD, by_age, _median_of_found(by_age, overall))


def _median_of_found(spread: Singles, otherwise: Singles | np.float32) -> Singles:
    count = (spread > _SMALLEST_SD).sum(axis=0, keepdims=True)
    largest_first = np.sort(spread, axis=0)[::-1]
    low, high = (np.take_along_axis(largest_first, at, 0) for at in (count // 2, (count - 1) // 2))
    return np.where(count > 0, (low + high) / 2, otherwise)[0]


def _column_madn(values: Singles) -> Singles:
    """`madn(values, axis=0)` by sorting contiguous rows, which is many times as quick."""
    rows = np.array(values.T, order="C")
    low, high = (len(values) - 1) // 2, len(values) // 2
    rows.sort(axis=1)
    rows -= (rows[:, low, None] + rows[:, high, None]) / 2
    np.abs(rows, out=rows).sort(axis=1)
    return (rows[:, low] + rows[:, high]) * _HALF_MADN_FACTOR
