"""Make the table of one source of exposures, relative risks, studies, rates or tourism."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import save_risk_table
from oncoburden._sources.registry import Reading, read_source


def main(job: Job) -> None:
    reading = Reading(
        Path(job.params.data_dir),
        Locations(read_table(job.input.locations)),
        Account("read_risk_source"),
        other_outcomes=job.params.other_outcomes,
    )
    table = read_source(job.name, job.params.settings, reading)
    save_risk_table(table, job.output[0], job.simulated)


if __name__ == "__main__":
    run(main)
