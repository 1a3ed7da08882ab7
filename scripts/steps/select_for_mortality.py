"""Make the tables of the deaths and cases that are chosen to model mortality."""

import pandas as pd

from _job import Job, run
from _selection import sieves_of
from oncoburden._core.artefacts import read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._prepare.selection import require_data, select_for_mortality
from oncoburden._settings.prepare import PrepareSettings


def main(job: Job) -> None:
    account = Account("select_for_mortality")
    all_causes = pd.concat(map(read_table, job.input.all_causes))
    settings = PrepareSettings(**job.params.settings)
    sieves = sieves_of(job, account)
    parts = [select_for_mortality(sieve, all_causes, settings, account) for sieve in sieves]
    deaths, cases = (pd.concat(tables, ignore_index=True) for tables in zip(*parts, strict=True))
    require_data(job.params.required, "deaths or cases", account, deaths, cases)
    write_table(deaths, job.output.deaths, job.simulated)
    write_table(cases, job.output.incidence, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
