from functools import partial

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset
from oncoburden._core.formulas import Formula, Sampled, write_formula
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._mir.cleaning import Ratios
from oncoburden._mir.model import fit_mir
from oncoburden._reference.causes import causes
from oncoburden._settings.mir import MirStgprSettings


def main(job: Job) -> None:
    account = Account("model_mir")
    cause = causes(job.round)[job.wildcards.cause]
    ratios = Ratios(read_table(job.input.pairs), read_table(job.input.caps).set_index("age"))
    haq = read_dataset(job.input.covariates)["haq_index"]
    model = fit_mir(cause, ratios, haq, MirStgprSettings(**job.params.settings), account)
    write_dataset(model.summary(), job.output.mean, job.simulated)

    grid = model.frame.draw_grid(job.params.years, job.params.draws)
    streams = partial(generator, job.params.seed, "mir", cause.slug)
    draws = Formula(grid, Sampled(model.divisors(grid, streams)))
    write_formula(job.output.draws, draws, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
