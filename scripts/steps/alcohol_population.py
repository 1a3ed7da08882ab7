"""Make each country's population in the years of drinking and of diagnosis."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.demography import population_alone
from oncoburden._sources.registry import Reading, read_source


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("alcohol_population")
    reading = Reading(Path(job.params.data_dir), locations, account, job.params.years)
    sources = {name: read_source(name, source, reading) for name, source in job.params.sources}
    population = population_alone(sources, locations, account).isel(location=locations.is_country)
    write_dataset(population.to_dataset(name="population"), job.output.population, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
