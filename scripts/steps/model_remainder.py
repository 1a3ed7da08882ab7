"""Makes the model of one sex's deaths from all causes that are not selected, with its estimate."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.formula_summary import summarised
from oncoburden._core.formulas import write_formula
from oncoburden._core.ledger import Account
from oncoburden._mortality.remainder import fit_remainder, remainder_formula
from oncoburden._settings.stgpr import StgprSettings


def main(job: Job) -> None:
    account = Account("model_remainder")
    model = fit_remainder(
        job.wildcards.sex,
        dict(zip(job.params.causes, map(read_table, job.input.points), strict=True)),
        read_dataset(job.input.demography),
        read_dataset(job.input.covariates),
        StgprSettings(**job.params.settings),
        account,
        job.round,
    )
    grid = model.frame.draw_grid(job.params.years, job.params.draws)
    deaths = remainder_formula(model, grid, job.params.seed)
    write_formula(job.output.draws, summarised(deaths), job.simulated, job.digest)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
