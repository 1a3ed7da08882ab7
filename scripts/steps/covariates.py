"""Make the covariates of every location and year from their sources, with the SDI."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.covariates import covariates
from oncoburden._prepare.sdi import with_sdi
from oncoburden._sources.registry import Reading, read_source


def main(job: Job) -> None:
    locations = Locations(read_table(job.input.locations))
    first, last = job.params.years
    years, account = range(first, last + 1), Account("covariates")
    reading = Reading(Path(job.params.data_dir), locations, account, years)
    sources = {name: read_source(name, source, reading) for name, source in job.params.sources}
    dataset = with_sdi(covariates(sources, locations, years, account), account)
    write_dataset(dataset, job.output.covariates, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
