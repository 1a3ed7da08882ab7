"""CODEm's estimate of one cancer and sex as a formula, and the deaths that it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from oncoburden._core.array_groups import Groups
from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.formulas import Compute, Formula, leaf_by_leaf
from oncoburden._core.grid import AGES
from oncoburden._core.locations import Locations
from oncoburden._mortality.codem.sampling import log_rate_sampler
from oncoburden._mortality.stgpr_units import anchored_in, leaf_sampler
from oncoburden._stats.observations import Sampler, Streams


@dataclass(frozen=True)
class Hybrid:
    """The fitted ensembles of one cancer and sex."""

    grid: DrawGrid
    demography: xr.Dataset
    """As `demography_arrays` gives it, for the sex and years of the draws."""
    ensembles: Mapping[str, Groups]
    """By scope and first age, such as `global_from_15`, in order of age.

    Where two cover a cell, the later one is used.
    """

    def sampler(self, streams: Streams) -> Sampler:
        """A leaf's deaths over year, sex, age and draw, by its position among the leaves."""
        locations = Locations.of(self.demography)
        by_code: dict[str, dict[int, Callable[[], Draws]]] = {code: {} for code in locations.codes}
        starts = []
        for name, arrays in self.ensembles.items():
            scope, start = name.split("_from_")
            starts.append(int(start))
            # The ranges of ages share their streams, so that a place's level is wrong in all alike.
            sample = log_rate_sampler(arrays, partial(streams, scope))
            for position, code in enumerate(arrays["ensemble"]["location"].values.tolist()):
                by_code[code][starts[-1]] = partial(sample, position)
        by_age_range, first_age = list(by_code.values()), min(starts)
        modelled = self.demography.sel(age=slice(first_age, None))
        population = modelled["population"].to_numpy()[..., None].astype(np.float32)
        envelope = population * modelled["death_rate"].to_numpy()[..., None].astype(np.float32)

        def deaths_in(location: int) -> Draws:
            log_rate = np.concatenate([source() for source in by_age_range[location].values()])
            return np.exp(log_rate).swapaxes(0, 1)[:, None] * population[location]

        scaled = leaf_sampler(locations, deaths_in, anchored_in(self.demography))
        leaves = np.flatnonzero(locations.is_leaf).tolist()

        def deaths(position: int) -> Draws:
            values, location = np.zeros(self.grid.shape[1:], dtype=np.float32), leaves[position]
            modelled = values[:, :, AGES.index(first_age) :]
            np.minimum(scaled(location), envelope[location], out=modelled)
            return values

        return deaths


def codem_formula(hybrid: Hybrid, seed: int, stream: list[str]) -> Formula:
    """Deaths before CoDCorrect. `seed` and `stream` name the streams that the fit was given."""
    arrays = {"demography": hybrid.demography}
    for name, own in hybrid.ensembles.items():
        arrays |= {f"{name}/{group}": dataset for group, dataset in own.items()}
    parameters = {"seed": seed, "stream": stream, "ensembles": list(hybrid.ensembles)}
    return Formula("codem", hybrid.grid, parameters=parameters, arrays=arrays)


def evaluate_codem(formula: Formula) -> Compute:
    """Draw population · exp(log rate), with units scaled to their country, up to all-cause deaths.

    Parameters: `seed`, `stream`, `ensembles`. Groups: `demography`, and under the name of each
    ensemble those of `log_rate_sampler`.
    """
    ensembles: dict[str, dict] = {name: {} for name in formula.parameters["ensembles"]}
    for path, dataset in formula.arrays.items():
        name, _, group = path.partition("/")
        if name in ensembles:
            ensembles[name][group] = dataset
    hybrid = Hybrid(formula.grid, formula.arrays["demography"], ensembles)
    return leaf_by_leaf(hybrid.sampler(formula.streams))
