"""Make the common form of one source of cases or deaths, from its publisher's layout."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._sources.registry import Reading, read_source


def main(job: Job) -> None:
    account = Account("read")
    reading = Reading(
        Path(job.params.data),
        Locations(read_table(job.input.locations)),
        account,
        packages=next(map(Path, job.input.packages), None),
        is_alone=job.params.is_alone,
    )
    counts = read_source(job.wildcards.source, job.params.settings, reading)
    counts.write(job.output.counts, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
