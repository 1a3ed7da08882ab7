"""Makes the factors that scale deaths to all-cause deaths, and the corrected means and limits."""

from dataclasses import replace

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, write_dataset, write_table
from oncoburden._core.draws import write_draws
from oncoburden._core.formulas import grid_of
from oncoburden._core.grid import SEXES
from oncoburden._core.ledger import Account
from oncoburden._mortality.codcorrect import codcorrect, corrections
from oncoburden._reference.causes import causes


def main(job: Job) -> None:
    paths, remainder = iter(job.input.causes), job.input.remainder
    modelled = {cause: [next(paths) for _ in causes()[cause].sexes] for cause in job.params.causes}
    grid = replace(grid_of(remainder[0]), sexes=SEXES)
    with write_draws(job.output.draws, "factor", grid, job.simulated) as factors:
        means = codcorrect(modelled, remainder, read_dataset(job.input.demography), factors)
    account = Account("codcorrect")
    deaths = means[["after", "lower", "upper"]].rename(after="deaths")
    write_dataset(deaths, job.output.means, job.simulated)
    write_table(corrections(means, account), job.output.factors, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
