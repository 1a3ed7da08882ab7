"""Make the common form of one source of cases or deaths, from its publisher's layout."""

from pathlib import Path

from pydantic import TypeAdapter

from _job import Job, run
from oncoburden._core.artefacts import read_table
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import CountSource
from oncoburden._sources.counts import read_counts


def main(job: Job) -> None:
    counts, account = read_counts(
        job.wildcards.source,
        TypeAdapter(CountSource).validate_python(job.params.settings),
        Path(job.params.data),
        Locations(read_table(job.input.locations)),
        next(map(Path, job.input.packages), None),
    )
    counts.write(job.output.counts, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
