"""Makes a cause's cleaned pairs of cases and deaths, and the caps on their ratio by age."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._mir.cleaning import clean_pairs
from oncoburden._settings.mir import MirSettings


def main(job: Job) -> None:
    account = Account("clean_mir_pairs")
    cause = job.wildcards.cause
    pairs = read_table(job.input.pairs, cause)
    haq = read_dataset(job.input.covariates)["haq_index"]
    ratios = clean_pairs(cause, pairs, haq, MirSettings(**job.params.settings), account)
    write_table(ratios.pairs, job.output.pairs, job.simulated)
    write_table(ratios.caps.reset_index(), job.output.caps, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
