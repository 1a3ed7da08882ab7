"""Makes the ST-GPR model of deaths for one cancer and sex, with its estimate."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.formula_summary import summarised
from oncoburden._core.formulas import write_formula
from oncoburden._core.ledger import Account
from oncoburden._mortality.stgpr import fit_mortality, stgpr_formula
from oncoburden._reference.causes import causes
from oncoburden._settings.stgpr import StgprSettings


def main(job: Job) -> None:
    account = Account("model_mortality")
    model = fit_mortality(
        causes(job.round)[job.wildcards.cause],
        job.wildcards.sex,
        read_table(job.input.points),
        read_dataset(job.input.demography),
        read_dataset(job.input.covariates),
        StgprSettings(**job.params.settings),
        account,
    )
    grid = model.frame.draw_grid(job.params.years, job.params.draws)
    deaths = stgpr_formula(model, grid, job.params.seed, job.wildcards.cause)
    write_formula(job.output.draws, summarised(deaths), job.simulated, job.digest)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
