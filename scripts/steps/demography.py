"""Make the population and all-cause death rates of every location, year, sex and age."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_dataset
from oncoburden._core.counts import Counts
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.demography import demography
from oncoburden._prepare.stated_population import stated_population
from oncoburden._sources.demography import read_demography


def main(job: Job) -> None:
    locations = Locations(read_table(job.input.locations))
    folder, (first, last) = Path(job.params.data_dir), job.params.years
    populations, death_rates = (
        {
            name: read_demography(folder, source, locations, range(first, last + 1))
            for name, source in sources
        }
        for sources in (job.params.populations, job.params.death_rates)
    )
    for path in map(Path, job.input.counts):
        counts, years = Counts.read(path), range(first, last + 1)
        populations[path.name] = stated_population(path.name, counts, locations, years)
    account = Account("demography")
    dataset = demography(populations, death_rates, locations, account)
    write_dataset(dataset, job.output.demography, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
