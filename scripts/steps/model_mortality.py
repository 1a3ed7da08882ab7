from functools import partial

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.formulas import Formula, Sampled, write_formula
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._mortality.stgpr import fit_mortality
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
    streams = partial(generator, job.params.seed, "mortality", job.wildcards.cause)
    deaths = Formula(grid, Sampled(partial(model.sampler, grid, streams)))
    write_formula(job.output.draws, deaths, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
