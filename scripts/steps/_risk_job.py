"""The study as the step of a risk sees it, from `risk_inputs` and `risk_step` in rules/risk.smk."""

from pathlib import Path

from pydantic import TypeAdapter

from _job import Job
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.locations import Locations
from oncoburden._risk.context import RiskContext
from oncoburden._settings.any_source import AnySource


def risk_context(job: Job) -> RiskContext:
    first, last = job.params.years
    return RiskContext(
        demography=read_dataset(job.input.demography),
        years=tuple(range(first, last + 1)),
        causes=tuple(job.params.causes),
        draws=job.params.draws,
        seed=job.params.seed,
        data_dir=Path(job.params.data_dir),
        sources=TypeAdapter(dict[str, AnySource]).validate_python(job.params.sources),
        simulated=job.simulated,
        numbered_locations=Locations(read_table(job.input.locations)),
    )
