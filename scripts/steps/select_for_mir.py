"""Make the pairs of cases and deaths to which mortality-to-incidence ratios are fitted."""

import pandas as pd

from _job import Job, run
from _selection import sieves_of
from oncoburden._core.artefacts import write_table
from oncoburden._core.ledger import Account
from oncoburden._prepare.pairs import select_for_mir
from oncoburden._prepare.selection import require_data
from oncoburden._settings.prepare import PrepareSettings


def main(job: Job) -> None:
    account = Account("select_for_mir")
    settings = PrepareSettings(**job.params.settings)
    parts = [select_for_mir(sieve, settings, account) for sieve in sieves_of(job, account)]
    pairs = pd.concat(parts, ignore_index=True)
    require_data(job.params.required, "cases and deaths of the same people", account, pairs)
    write_table(pairs, job.output.pairs, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
