"""Makes the ledger and the notices, from the accounts of all steps."""

from _job import Job, run
from oncoburden._core.artefacts import write_table
from oncoburden._core.ledger import Account, ledger, notices


def main(job: Job) -> None:
    accounts = [Account.read(path) for path in job.input]
    write_table(ledger(accounts), job.output.ledger, job.simulated)
    write_table(notices(accounts), job.output.notices, job.simulated)


if __name__ == "__main__":
    run(main)
