from _attribution import cause_risks, grid_context, risk_folders
from _job import Job, run
from oncoburden._core.artefacts import write_table
from oncoburden._core.ledger import Account
from oncoburden._risk.status import notify_marks, risk_status


def main(job: Job) -> None:
    context, account = grid_context(job), Account("risks")
    notify_marks(risk_folders(job), len(context.grid.locations), account)
    if job.round != "gbd2019":
        message = "GBD 2019's hierarchy, built-in risks and TMRELs stand in for this round's."
        account.notify("risks", message)
    reported = {name: cause_risks(job, context, parts) for name, parts in job.params.causes.items()}
    status = risk_status(reported, account)
    write_table(status, job.output.status, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
