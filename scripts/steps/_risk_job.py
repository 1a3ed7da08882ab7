"""The study as the step of a risk sees it, from `risk_inputs` and `risk_step` in rules/risk.smk."""

from pathlib import Path

from pydantic import TypeAdapter

from _job import Job
from oncoburden._core.artefacts import read_dataset
from oncoburden._risk.context import RiskContext
from oncoburden._settings.risk_sources import AnyRiskSource


def risk_context(job: Job) -> RiskContext:
    first, last = job.params.years
    return RiskContext(
        demography=read_dataset(job.input.demography),
        years=tuple(range(first, last + 1)),
        causes=tuple(job.params.causes),
        draws=job.params.draws,
        seed=job.params.seed,
        sources=TypeAdapter(dict[str, AnyRiskSource]).validate_python(job.params.sources),
        tables={Path(path).stem: Path(path) for path in job.input.tables},
        simulated=job.simulated,
    )
