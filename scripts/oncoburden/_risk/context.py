"""What every risk needs to know of the study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy.special import ndtri

from oncoburden._core.draws import DrawGrid
from oncoburden._core.grid import DIMS
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import load_risk_table
from oncoburden._core.seeds import generator


@dataclass(frozen=True, kw_only=True)
class RiskContext:
    """The study's cells and population, its random streams, and one risk's sources."""

    demography: xr.Dataset
    years: tuple[int, ...]
    causes: tuple[str, ...]
    simulated: bool
    draws: int = 1
    seed: int = 0
    sources: Mapping[str, Any] = field(default_factory=dict)
    """The settings of the sources that the risk's section names."""
    tables: Mapping[str, Path] = field(default_factory=dict)
    """The file that `read_risk_source` made of each of them, surveys and supply aside."""

    def table(self, source: str) -> pd.DataFrame:
        """A source's rows, in the columns that `_core/risk_inputs.py` gives for its reader."""
        return load_risk_table(self.tables[source])

    @cached_property
    def locations(self) -> Locations:
        return Locations.of(self.demography)

    @cached_property
    def grid(self) -> DrawGrid:
        """The cells of the burden's draws: a country with units appears as its units."""
        leaves = self.locations.codes[self.locations.is_leaf]
        return DrawGrid(tuple(leaves), self.years, self.draws)

    def population(self, years: Sequence[int] | None = None) -> NDArray[np.float64]:
        """The people in the grid's locations, as (location, year, sex, age)."""
        cells = {"location": list(self.grid.locations), "year": list(years or self.years)}
        return self.demography["population"].sel(cells).transpose(*DIMS).to_numpy().astype(float)

    def uniforms(self, *names: str | int) -> NDArray[np.float64]:
        """One value for each draw: the midpoints of equal slices of 0 to 1, in random order.

        Sampling noise in a quantity that all cells share would pass on to every total.
        """
        return (generator(self.seed, "risk", *names).permutation(self.draws) + 0.5) / self.draws

    def normals(self, *names: str | int) -> NDArray[np.float64]:
        return np.asarray(ndtri(self.uniforms(*names)))
