"""Make the table of the study's countries and units, with their regions."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import write_table
from oncoburden._sources.locations import default_locations, listed_locations, read_locations


def main(job: Job) -> None:
    locations = default_locations(job.round)
    for source in job.params.sources.values():
        locations = read_locations(Path(job.params.data_dir, source["path"]), source["encoding"])
    if job.params.places:
        locations = listed_locations(job.params.places)
    write_table(locations.table, job.output[0], job.simulated)


if __name__ == "__main__":
    run(main)
