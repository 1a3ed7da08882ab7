"""What the steps of rules/attribution.smk read alike."""

from collections.abc import Sequence
from pathlib import Path

from _job import Job
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._results.attributable import Reporting
from oncoburden._results.strata import Strata
from oncoburden._risk.context import RiskContext
from oncoburden._risk.fractions import RiskFolder
from oncoburden._risk.joint import CauseRisks
from oncoburden._settings.risk_factors import Mediation


def grid_context(job: Job, years: tuple[int, ...] = (), draws: int = 1) -> RiskContext:
    """For the study's cells alone. `years` are the first and the last."""
    every_year = tuple(range(years[0], years[-1] + 1)) if years else ()
    demography = read_dataset(job.input.demography)
    return RiskContext(demography, every_year, (), draws, 0, Path(), {}, job.simulated)


def risk_folders(job: Job) -> dict[str, RiskFolder]:
    return {Path(path).name: RiskFolder.read(path) for path in job.input.folders}


def cause_risks(job: Job, context: RiskContext, causes: Sequence[str]) -> list[CauseRisks]:
    folders, links = risk_folders(job), list(map(Mediation.model_validate, job.params.mediation))
    return [
        CauseRisks(cause, context.grid.locations, folders, job.params.own_risks, links)
        for cause in causes
    ]


def reporting(job: Job, context: RiskContext) -> Reporting:
    standard = read_table(job.input.standard).set_index("age")["share"]
    aggregates = read_table(job.input.aggregates)
    strata = Strata.of(job.params.age_ranges, standard)
    return Reporting.of(aggregates, context.grid.locations, context.population(), strata)
