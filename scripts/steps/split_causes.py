"""Make one source's counts by single cause, from its groups of causes."""

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import read_dataset, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._prepare.mapping import Mapped
from oncoburden._prepare.splitting import split_causes


def main(job: Job) -> None:
    account = Account("split_causes")
    source, reference = Mapped.read(job.input.mapped), read_dataset(job.input.reference)
    by_cause = split_causes(
        source, read_dataset(job.input.split), reference, code_map_of(job), account
    )
    write_dataset(by_cause, job.output.counts, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
