"""Make one CI5 volume's cases by site and histology, and its person-years, by country."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_dataset
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import Ci5
from oncoburden._sources.registry_sites import read_registry_sites


def main(job: Job) -> None:
    source, locations = Ci5(**job.params.settings), Locations(read_table(job.input.locations))
    sites = read_registry_sites(source, Path(job.params.data_dir), locations)
    write_dataset(sites, job.output[0], job.simulated)


if __name__ == "__main__":
    run(main)
