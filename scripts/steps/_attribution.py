"""What the steps that read the risks' folders have in common."""

from collections.abc import Sequence
from pathlib import Path

import xarray as xr

from _job import Job
from oncoburden._core.artefacts import read_table
from oncoburden._core.draws import DrawGrid
from oncoburden._core.locations import Locations
from oncoburden._core.measures import on_grid
from oncoburden._fractions.folder import RiskFolder
from oncoburden._fractions.joint import CauseRisks
from oncoburden._results.attributable import Reporting
from oncoburden._results.strata import ReportedStrata
from oncoburden._settings.risk_factors import Mediation


def leaves_of(demography: xr.Dataset) -> tuple[str, ...]:
    """The locations that have draws: a country with units appears as its units."""
    locations = Locations.of(demography)
    return tuple(locations.codes[locations.is_leaf])


def risk_folders(job: Job) -> dict[str, RiskFolder]:
    """The job's input `folders`, by the slug of each risk."""
    return {Path(path).name: RiskFolder.read(path) for path in job.input.folders}


def cause_risks(job: Job, leaves: tuple[str, ...], causes: Sequence[str]) -> list[CauseRisks]:
    """Each cause's risks, with the study's own risks and mediation."""
    folders, links = risk_folders(job), list(map(Mediation.model_validate, job.params.mediation))
    return [CauseRisks(cause, leaves, folders, job.params.own_risks, links) for cause in causes]


def reporting(job: Job, demography: xr.Dataset, grid: DrawGrid) -> Reporting:
    """The places, sexes and ages to report, with their population in the grid's years."""
    standard = read_table(job.input.standard).set_index("age")["share"]
    return Reporting.of(
        aggregates=read_table(job.input.aggregates),
        leaves=grid.locations,
        population=on_grid(demography["population"], grid),
        strata=ReportedStrata.of(job.params.age_ranges, standard),
    )
