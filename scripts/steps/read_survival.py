"""Make the table of relative survival, from all its sources."""

from pathlib import Path

import pandas as pd
from pydantic import TypeAdapter

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.survival_sources import SurvivalSource
from oncoburden._sources.survival import read_survival


def main(job: Job) -> None:
    sources = TypeAdapter(dict[str, SurvivalSource]).validate_python(job.params.sources)
    locations, account = Locations(read_table(job.input.locations)), Account("read_survival")
    data_dir = Path(job.params.data_dir)
    tables = [
        read_survival(name, source, data_dir, job.params.causes, locations, account)
        for name, source in sources.items()
    ]
    write_table(pd.concat(tables), job.output.survival, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
