"""Make the population and all-cause death rates of every location, year, sex and age."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_dataset
from oncoburden._core.counts import Counts
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.demography import demography
from oncoburden._prepare.stated_population import stated_population
from oncoburden._sources.registry import Reading, read_source


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("demography")
    years = range(job.params.years[0], job.params.years[1] + 1)
    reading = Reading(Path(job.params.data_dir), locations, account, years)
    populations, death_rates = (
        {name: read_source(name, source, reading) for name, source in sources}
        for sources in (job.params.populations, job.params.death_rates)
    )
    for path in map(Path, job.input.counts):
        populations[path.name] = stated_population(path.name, Counts.read(path), locations, years)
    dataset = demography(populations, death_rates, locations, account)
    write_dataset(dataset, job.output.demography, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
