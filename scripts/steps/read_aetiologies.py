"""Make the table of the shares of liver cancer that are due to each aetiology."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._sources.registry import Reading, read_source


def main(job: Job) -> None:
    account, locations = Account("read_aetiologies"), Locations(read_table(job.input.locations))
    ((name, source),) = job.params.sources.items()
    shares = read_source(name, source, Reading(Path(job.params.data_dir), locations, account))
    write_table(shares, job.output.shares, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
