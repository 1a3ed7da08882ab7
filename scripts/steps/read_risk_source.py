"""Make the table of one source of exposures, relative risks, studies, rates or tourism."""

from pathlib import Path

from pydantic import TypeAdapter

from _job import Job, run
from oncoburden._core.artefacts import read_table
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import save_risk_table
from oncoburden._settings.risk_sources import AnyRiskSource
from oncoburden._sources.risk_files import read_risk_source


def main(job: Job) -> None:
    table = read_risk_source(
        source=TypeAdapter(AnyRiskSource).validate_python(job.params.settings),
        folder=Path(job.params.data_dir),
        locations=Locations(read_table(job.input.locations)),
        other_outcomes=job.params.other_outcomes,
    )
    save_risk_table(table, job.output[0], job.simulated)


if __name__ == "__main__":
    run(main)
