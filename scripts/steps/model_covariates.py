"""Makes the covariates that are offered to the mortality models."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._mortality.derived_covariates import model_covariates


def main(job: Job) -> None:
    account = Account("model_covariates")
    covariates = model_covariates(read_dataset(job.input[0]), account)
    write_dataset(covariates, job.output.covariates, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
