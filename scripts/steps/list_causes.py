"""Make the table of the members of each sum of causes, and of those that were left out."""

import pandas as pd

from _job import Job, run
from oncoburden._core.artefacts import write_table
from oncoburden._core.ledger import Account
from oncoburden._results.hierarchy import membership


def main(job: Job) -> None:
    account = Account("list_causes")
    rows = membership(job.params.sums, job.params.left_out)
    table = pd.DataFrame(rows, columns=["cause", "member", "left_out"], dtype="str")
    for total, lacking in table[table["left_out"] != ""].groupby("cause", sort=False)["member"]:
        account.notify(str(total), f"This sum lacks {', '.join(lacking)}.")
    write_table(table, job.output.causes, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
