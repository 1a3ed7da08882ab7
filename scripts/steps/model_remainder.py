from functools import partial

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.formulas import Formula, Sampled, write_formula
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._mortality.remainder import fit_remainder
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
    streams = partial(generator, job.params.seed, "remainder")
    deaths = Formula(grid, Sampled(partial(model.sampler, grid, streams)))
    write_formula(job.output.draws, deaths, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
