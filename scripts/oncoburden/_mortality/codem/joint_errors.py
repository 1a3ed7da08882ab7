"""How far an estimate may be from the truth, jointly over the ages and years of a location.

The papers' draws treat ages as independent and take their amplitude from in-sample residuals, so
totals, and places without data, get intervals that are too narrow. Here the training rows are
also given to ST-GPR's joint process, whose variances are estimated from out-of-country residuals.
If its posterior has mean c and variance V, an estimate m has the expected squared error
V + (c − m)². CODEm's estimates stay as they are, and its draws get that spread.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from oncoburden._mortality.codem.domain import LOG_RATE, Cells, Domain, Singles
from oncoburden._mortality.codem.linear import Pool
from oncoburden._mortality.stgpr import log_rates
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.linear_stage import LinearStage
from oncoburden._stats.mixed import Floats
from oncoburden._stats.mixed_pool import Flags, PoolFit
from oncoburden._stats.mixed_system import COUNTRY, REGION, SUPER_REGION
from oncoburden._stats.observations import Frame
from oncoburden._stats.stgpr import refine


@dataclass(frozen=True)
class Spread:
    """The joint process at some cells, each as one column."""

    variance: Singles
    centre: Singles
    informed: Flags
    """Where the country has no data, the centre is no better a guess than the estimate."""

    def about(self, estimates: Singles) -> Singles:
        return self.variance + self.informed * np.square(self.centre - estimates)


class JointErrors:
    def __init__(
        self,
        domain: Domain,
        reduced: pd.DataFrame,
        pool: Pool,
        fit: PoolFit,
        scale: float,
        rough: bool,
    ) -> None:
        """The process starts from the mean fixed effects of the pool's models of the log rate."""
        years, sexes, ages = (
            tuple(domain.demography.indexes[dim]) for dim in ("year", "sex", "age")
        )
        frame = Frame(domain.locations, years, sexes, ages)
        observations = log_rates(frame, reduced, domain.demography)
        own = pool.response == LOG_RATE
        by_covariates = domain.covariates @ fit.coefficients[own].mean(axis=0)
        fixed = by_covariates[:, :, None, None] + fit.age[own].mean(axis=0)
        places = np.append(fit.variances[own].mean(axis=0)[[SUPER_REGION, REGION, COUNTRY]], 0)
        linear = LinearStage(fixed, {}, places)
        self.posterior = refine(
            frame, observations, linear, StgprSettings(scale=scale), rough=rough
        )
        self.variance = _by_age_and_year(self.posterior.variance)
        self.centre = _by_age_and_year(self.posterior.mean)
        self.informed = np.isin(domain.country, domain.country[observations.cells[0]])

    def at(self, cells: Cells) -> Spread:
        return Spread(
            self.variance[cells.index][:, None],
            self.centre[cells.index][:, None],
            self.informed[cells.location, None],
        )


def _by_age_and_year(values: Floats) -> Singles:
    return values[:, :, 0].mT.astype(np.float32)
