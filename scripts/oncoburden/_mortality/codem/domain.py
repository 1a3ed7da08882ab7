"""The cells that one model covers, and its data as arrays."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy import special

from oncoburden._core.locations import Locations
from oncoburden._mortality.noise import cells, reduce_noise
from oncoburden._settings.noise import NoiseSettings
from oncoburden._stats.mixed import Codes, Floats
from oncoburden._stats.mixed_pool import Flags, Nesting

Singles = NDArray[np.float32]

RESPONSES = ("log_rate", "logit_fraction")
LOG_RATE, LOGIT_FRACTION = range(2)

LOWEST_RATE = 0.0001 / 100_000
"""CODEm's linear floor."""

_LOWEST_FRACTION = 1e-8
_LARGEST_SAMPLING_SD = 0.5


@dataclass(frozen=True)
class Cells:
    """Positions along a domain's locations, ages and years."""

    location: Codes
    age: Codes
    year: Codes

    def __len__(self) -> int:
        return len(self.location)

    @property
    def index(self) -> tuple[Codes, Codes, Codes]:
        return self.location, self.age, self.year

    def take(self, rows: Codes | Flags | slice) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)})


@dataclass(frozen=True)
class Points(Cells):
    """Noise-reduced data. Values and variances are over point and `RESPONSES`."""

    response: Floats
    sampling_variance: Floats
    redistribution_variance: Floats
    representative: Flags
    is_vital_registration: Flags

    @property
    def log_rate(self) -> Floats:
        return self.response[:, LOG_RATE]


@dataclass(frozen=True)
class Domain:
    """One sex of some locations and ages. Arrays are over location, age and year."""

    demography: xr.Dataset
    covariate_names: tuple[str, ...]
    covariates: Floats
    """Over location, year and covariate, each less its mean and divided by `covariate_sd`."""
    covariate_sd: Floats

    @classmethod
    def of(cls, demography: xr.Dataset, covariates: xr.Dataset, names: list[str]) -> Self:
        """`demography` holds just the model's cells."""
        own = covariates.sel({dim: demography[dim] for dim in ("location", "year", "sex")})
        values = np.zeros((own.sizes["location"], own.sizes["year"], len(names)))
        for column, name in enumerate(names):
            values[..., column] = own[name].transpose("location", "year", "sex")[..., 0]
        varies = np.ptp(values, axis=(0, 1)) > 0
        sd = np.where(varies, values.std(axis=(0, 1)), 1)
        return cls(demography, tuple(names), varies * (values - values.mean(axis=(0, 1))) / sd, sd)

    def _array(self, name: str) -> Floats:
        values = self.demography[name].transpose("sex", "location", "age", "year")[0]
        return np.ascontiguousarray(values, dtype=float)

    @cached_property
    def population(self) -> Floats:
        return self._array("population")

    @cached_property
    def log_all_cause_rate(self) -> Floats:
        return np.log(self._array("death_rate"))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.population.shape

    @cached_property
    def locations(self) -> Locations:
        return Locations.of(self.demography)

    @cached_property
    def ancestry(self) -> Codes:
        """Over location: the number of its super-region, region, country and itself."""
        return self.locations.ancestry()

    @property
    def region(self) -> Codes:
        return self.ancestry[:, 1]

    @property
    def country(self) -> Codes:
        return self.ancestry[:, 2]

    @cached_property
    def is_country(self) -> Flags:
        return self.locations.is_country

    @cached_property
    def nesting(self) -> Nesting:
        a_member = np.unique(self.country, return_index=True)[1]
        of_region = np.unique(self.region, return_index=True)[1]
        return Nesting(self.region[a_member], self.ancestry[of_region, 0], self.shape[1])

    @cached_property
    def parent(self) -> Codes:
        """The position of each location's country, which for a country is its own."""
        return self.locations.codes.get_indexer(pd.Index(self.locations.table["country"]))

    @cached_property
    def population_share(self) -> Floats:
        """Of the enclosing country: a row's weight in the mixed model."""
        return self.population / self.population[self.parent]

    def cells_of(self, rows: pd.DataFrame) -> Cells:
        location, year, _, age = cells(rows, self.demography)
        return Cells(location, age, year)

    def all_cells(self) -> Cells:
        return Cells(*np.indices(self.shape).reshape(3, -1))

    def reduced(self, rows: pd.DataFrame, noise: NoiseSettings) -> pd.DataFrame:
        """Reduce the noise of `rows`, with no knowledge of any others, and keep the usable."""
        rows = reduce_noise(rows, self.demography, noise)
        return rows[(rows["fraction"] > _LOWEST_FRACTION) & (rows["fraction"] < 1)]

    def reduced_for_scoring(self, rows: pd.DataFrame, noise: NoiseSettings) -> pd.DataFrame:
        """As `reduced`, with `reduced_variance`: v_p v_d / (v_p + v_d), for the log rate."""
        rows = self.reduced(rows, noise)
        return rows.assign(reduced_variance=rows["fraction_variance"] / rows["fraction"] ** 2)

    def points(self, reduced: pd.DataFrame) -> Points:
        fraction, at = reduced["fraction"].to_numpy(float), self.cells_of(reduced)
        sampling = sampling_variance(fraction, reduced["sample_size"].to_numpy(float))
        redistribution = reduced[["redistribution_variance_log", "redistribution_variance_logit"]]
        return Points(
            *at.index,
            response=np.column_stack(
                [np.log(fraction) + self.log_all_cause_rate[at.index], special.logit(fraction)]
            ),
            sampling_variance=np.column_stack([sampling, sampling / (1 - fraction) ** 2]),
            redistribution_variance=redistribution.to_numpy(float),
            representative=reduced["representative"].to_numpy(bool),
            is_vital_registration=(reduced["kind"] == "vital_registration").to_numpy(bool),
        )


def bounded_log_rate(values: Singles, response: int, log_all_cause_rate: Floats) -> Singles:
    """Values of a response as log rates, between the floor and the all-cause rate."""
    ceiling = log_all_cause_rate.astype(np.float32)
    if response == LOGIT_FRACTION:
        values = ceiling - np.log(1 + np.exp(-np.maximum(values, -60)))
    return np.minimum(np.maximum(values, np.float32(np.log(LOWEST_RATE))), ceiling)


def sampling_variance(fraction: Floats, sample_size: Floats) -> Floats:
    """The variance of log x, over the positive part of x ~ N(f, f (1 − f) / n).

    It is (1 − f)/(n f) for large counts. CODEm takes 100 random draws; we take fixed quantiles.
    """
    sd = np.minimum(np.sqrt(fraction * (1 - fraction) / sample_size), _LARGEST_SAMPLING_SD)
    spreads = np.geomspace(1e-2, 1e3, 51)[:, None]
    negative = special.ndtr(-1 / spreads)
    z = special.ndtri(negative + (1 - negative) * (np.arange(400) + 0.5) / 400)
    over_delta_method = np.log1p(spreads * z).var(axis=1) / spreads[:, 0] ** 2
    spread = np.minimum(sd / fraction, spreads[-1])
    correction = np.interp(np.log(spread), np.log(spreads[:, 0]), np.log(over_delta_method))
    return spread**2 * np.exp(correction)
