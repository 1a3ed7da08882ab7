"""Make the table of counts of procedures, such as mastectomies, from their sources."""

from pathlib import Path

import pandas as pd

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._sources.registry import Reading, read_source


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("read_procedures")
    reading = Reading(Path(job.params.data_dir), locations, account, causes=job.params.causes)
    tables = [read_source(name, source, reading) for name, source in job.params.sources.items()]
    write_table(pd.concat(tables), job.output.counts, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
