"""Make the quality of each report of deaths, and each location's star rating."""

import pandas as pd

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import read_dataset, read_table, write_table
from oncoburden._core.locations import Locations
from oncoburden._prepare.quality import report_quality, star_ratings


def main(job: Job) -> None:
    code_map, years = code_map_of(job), job.params.years
    by_source = [report_quality(read_dataset(path), code_map, years) for path in job.input.counts]
    quality = pd.concat(by_source, ignore_index=True)
    stars = star_ratings(quality, Locations(read_table(job.input.locations)), years)
    write_table(quality, job.output.quality, job.simulated)
    write_table(stars, job.output.stars, job.simulated)


if __name__ == "__main__":
    run(main)
