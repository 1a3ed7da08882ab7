"""Make one source's counts of the study's causes and years, and its deaths from all causes."""

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import read_dataset, write_table
from oncoburden._core.ledger import Account
from oncoburden._prepare.candidates import keep_causes


def main(job: Job) -> None:
    account = Account("keep_causes")
    cells, all_causes = keep_causes(
        read_dataset(job.input.counts),
        job.params.causes,
        job.params.years,
        code_map_of(job),
        account,
        job.params.is_table,
        job.params.is_observed,
    )
    write_table(cells, job.output.cells, job.simulated)
    write_table(all_causes, job.output.all_causes, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
