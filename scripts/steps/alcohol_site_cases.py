"""Make each country's cases of the cancers that alcohol causes, by site, sex and age."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.spooling import spooled
from oncoburden._risk.alcohol_cases import cases
from oncoburden._risk.alcohol_cases.regions import un_regions
from oncoburden._risk.alcohol_cases.registries import Registries
from oncoburden._settings.alcohol_cases import GlobocanTable
from oncoburden._sources.globocan import read_globocan


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("alcohol_site_cases")
    regions, year = un_regions(locations), job.params.year
    volumes = {Path(path).stem: read_dataset(path) for path in job.input.registries}
    registries = Registries(volumes, regions, account)
    population = read_dataset(job.input.population)["population"].sel(year=year).to_numpy()
    if job.params.origin == "table":
        ((name, source),) = job.params.tables.items()
        folder = Path(job.params.data_dir)
        table = read_globocan(name, GlobocanTable(**source), folder, locations, account)
        counts = cases.from_table(table, regions.index, registries, population, account)
    elif job.params.origin == "incidence":
        means = {}
        for path in job.input.incidence:
            with spooled([path], job.scratch) as (file,):
                means[Path(path).name.partition(".")[0]] = cases.mean_incidence(
                    file, year, locations
                )
        counts = cases.from_incidence(means, account)
    else:
        counts = cases.from_registries(registries, population, account)
    by_site = cases.site_cases(counts, registries, regions.index, account)
    write_dataset(by_site, job.output.cases, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
