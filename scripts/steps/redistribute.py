"""Make one source's counts with those of ill-defined codes moved to their target causes."""

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.redistribution import redistribute


def main(job: Job) -> None:
    account = Account("redistribute")
    counts = redistribute(
        read_dataset(job.input.counts),
        read_dataset(job.input.reference),
        read_dataset(job.input.weights),
        Locations(read_table(job.input.locations)),
        code_map_of(job),
        account,
    )
    write_dataset(counts, job.output.counts, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
