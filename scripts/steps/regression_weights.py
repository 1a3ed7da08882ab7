"""Make the weights by which regression shares ill-defined deaths among their targets."""

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._prepare.regression_weights import regression_weights


def main(job: Job) -> None:
    account = Account("regression_weights")
    weights = regression_weights(
        map(read_dataset, job.input.counts),
        read_table(job.input.stars),
        read_dataset(job.input.reference),
        read_dataset(job.input.demography),
        code_map_of(job),
        account,
    )
    write_dataset(weights, job.output.weights, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
