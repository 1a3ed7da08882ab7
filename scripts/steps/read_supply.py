"""Make one table of all series of supply or sales, less the analyst's exclusions."""

from pathlib import Path

import pandas as pd

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.exclusions import Exclusion
from oncoburden._sources.registry import Reading, read_source
from oncoburden._sources.survey_exclusions import without_excluded


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("read_supply")
    reading = Reading(Path(job.params.data_dir), locations, account)
    tables = [read_source(name, source, reading) for name, source in job.params.sources.items()]
    exclusions = [Exclusion(**entry) for entry in job.params.exclude]
    supply = without_excluded(pd.concat(tables, ignore_index=True), exclusions, locations, account)
    write_table(supply, job.output.supply, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
