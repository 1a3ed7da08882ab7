"""Make one source's counts as pieces that do not overlap, from its totals and parts."""

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import write_table
from oncoburden._core.counts import Counts
from oncoburden._core.ledger import Account
from oncoburden._prepare.subtotals import recalculate_subtotals


def main(job: Job) -> None:
    account = Account("recalculate_subtotals")
    pieces = recalculate_subtotals(Counts.read(job.input.counts), code_map_of(job), account)
    write_table(pieces, job.output.pieces, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
