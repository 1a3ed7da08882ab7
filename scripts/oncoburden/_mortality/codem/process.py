"""The Gaussian process over the years of each location and age, for a whole pool at once.

Components differ only in their residuals r and amplitude a. With K the Matérn correlation and W
the data's precision, let W^½ K W^½ = Q Λ Qᵀ over the years that have data. Then, for any a,

    mean = a² K (a² K + W⁻¹)⁻¹ r = K W^½ Q · diag(a² / (1 + a² Λ)) · Qᵀ W^½ r

so one decomposition of each series serves every component.
"""

import numpy as np
import xarray as xr
from scipy import sparse

from oncoburden._mortality.codem.domain import Cells, Singles
from oncoburden._stats.gaussian_process import path_factor
from oncoburden._stats.kernels import distances, matern
from oncoburden._stats.mixed import Floats


class PoolProcess:
    def __init__(
        self, shape: tuple[int, ...], points: Cells, variance: Floats, targets: Cells, scale: float
    ) -> None:
        """Only the series that have both points and targets are solved."""
        years = shape[2]
        has_points, wanted = np.zeros((2, *shape[:2]), dtype=bool)
        has_points[points.location, points.age] = wanted[targets.location, targets.age] = True
        solved = has_points & wanted
        self._solved = np.nonzero(solved)
        self._series = np.where(solved, solved.cumsum().reshape(solved.shape) - 1, -1)
        self._targets = targets
        series = self._series[targets.location, targets.age]
        self._informed = np.flatnonzero(series >= 0)
        self._target_rows = (series * years + targets.year)[self._informed]

        series = self._series[points.location, points.age]
        used = np.flatnonzero(series >= 0)
        cell, precision = (series * years + points.year)[used], 1 / variance[used]
        total = np.bincount(cell, precision, solved.sum() * years)
        self._whiten = sparse.csr_array(
            ((precision / np.sqrt(total[cell])).astype("f4"), (cell, used)),
            (len(total), len(points)),
        )
        self._root = np.sqrt(total).reshape(-1, years, 1).astype("f4")
        self._correlation = matern(distances(np.arange(years)), scale)
        self._information, self._directions = self._decompose()
        self._gain = self._correlation.astype("f4") @ (self._root * self._directions)

    def _decompose(self) -> tuple[Singles, Singles]:
        """Λ and Q of each series, padded with zeros. Those with as many years go together."""
        series, years, _ = self._root.shape
        information = np.zeros((series, years, 1), "f4")
        directions = np.zeros((series, years, years), "f4")
        counts = np.count_nonzero(self._root[:, :, 0], axis=1)
        for count in np.unique(counts):
            own = np.flatnonzero(counts == count)[:, None]
            seen = np.nonzero(self._root[own[:, 0]])[1].reshape(-1, count)
            root = self._root[own, seen]
            values, vectors = np.linalg.eigh(
                root * self._correlation[seen[:, :, None], seen[:, None]] * root.mT
            )
            information[own[:, 0], :count, 0] = np.maximum(values, 0)
            directions[own, seen, :count] = vectors
        return information, directions

    def _shrinkage(self, amplitude: Singles) -> Singles:
        prior = np.square(amplitude[self._solved])[:, None]
        return prior / (np.float32(1) + prior * self._information)

    def add_mean(self, prior_mean: Singles, residuals: Singles, amplitude: Singles) -> None:
        """Move `prior_mean`, over target and model, to the posterior mean."""
        models = residuals.shape[1]
        whitened = (self._whiten @ residuals).reshape(*self._root.shape[:2], models)
        paths = self._gain @ (self._shrinkage(amplitude) * (self._directions.mT @ whitened))
        prior_mean[self._informed] += paths.reshape(-1, models)[self._target_rows]

    def variance(self, amplitude: Singles) -> Singles:
        """The posterior variance of each model at each target cell, as (target, model)."""
        variance = np.square(amplitude[self._targets.location, self._targets.age])
        explained = np.square(self._gain) @ self._shrinkage(amplitude)
        left = 1 - explained.reshape(-1, amplitude.shape[2])[self._target_rows]
        variance[self._informed] *= np.maximum(left, 0)
        return variance

    def path_arrays(self) -> xr.Dataset:
        """What `PosteriorPaths` needs. `series_of` is −1 for a location and age without data."""
        return xr.Dataset(
            {
                "series_of": (("location", "age"), self._series),
                "correlation": (("year", "other_year"), self._correlation),
                "root_precision": (("series", "year"), self._root[..., 0]),
                "information": (("series", "direction"), self._information[..., 0]),
                "directions": (("series", "year", "direction"), self._directions),
                "gain": (("series", "year", "direction"), self._gain),
            }
        )


class PosteriorPaths:
    """Draws the errors of a solved process, from its `path_arrays`: K, W^½, Λ, Q and K W^½ Q."""

    def __init__(self, arrays: xr.Dataset) -> None:
        self._series = arrays["series_of"].to_numpy()
        self._correlation = arrays["correlation"].to_numpy()
        self._root = arrays["root_precision"].to_numpy()[..., None]
        self._information = arrays["information"].to_numpy()[..., None]
        self._directions, self._gain = arrays["directions"].to_numpy(), arrays["gain"].to_numpy()

    def draw(self, location: int, amplitude: Singles, random: np.random.Generator) -> Singles:
        """Whole paths about the mean, as (age, year, draw). `amplitude` is over age and draw.

        Each is a path from the prior, less what noisy data from that path would say of it.
        """
        shape = len(amplitude), len(self._correlation), amplitude.shape[1]
        paths = path_factor(self._correlation).astype("f4") @ random.standard_normal(shape, "f4")
        paths *= amplitude[:, None]
        ages = np.flatnonzero(self._series[location] >= 0)
        series, prior = self._series[location, ages], np.square(amplitude[ages, None])
        data = self._directions[series].mT @ (self._root[series] * paths[ages])
        data += random.standard_normal(data.shape, "f4")
        paths[ages] -= self._gain[series] @ (data * prior / (1 + prior * self._information[series]))
        return paths
