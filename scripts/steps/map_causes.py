"""Make one source's counts by group of causes, from its counts by ICD code."""

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.counts import Counts
from oncoburden._core.ledger import Account
from oncoburden._prepare.mapping import map_causes
from oncoburden._prepare.plausibility import refuse_above_population


def main(job: Job) -> None:
    account = Account("map_causes")
    counts, pieces = Counts.read(job.input.counts), read_table(job.input.pieces)
    demography = read_dataset(job.input.demography)
    if job.params.own_files:
        refuse_above_population(counts, demography["population"], job.params.own_files)
    mapped = map_causes(
        counts.reports, pieces, counts.person_years, demography, code_map_of(job), account
    )
    mapped.write(job.output.mapped, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
