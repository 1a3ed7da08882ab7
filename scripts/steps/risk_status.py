"""Make the table of the risks that are and are not estimated, and the risks' notices."""

from _attribution import cause_risks, leaves_of, risk_folders
from _job import Job, run
from oncoburden._core.artefacts import read_dataset, write_table
from oncoburden._core.ledger import Account
from oncoburden._results.risk_status import notify_caveats, risk_status


def main(job: Job) -> None:
    leaves, account = leaves_of(read_dataset(job.input.demography)), Account("risks")
    notify_caveats(risk_folders(job), len(leaves), account)
    if job.round != "gbd2019":
        message = "GBD 2019's hierarchy, built-in risks and TMRELs stand in for this round's."
        account.notify("risks", message)
    reported = {name: cause_risks(job, leaves, parts) for name, parts in job.params.causes.items()}
    status = risk_status(reported, account)
    write_table(status, job.output.status, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
