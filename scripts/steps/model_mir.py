"""Makes a cause's mean mortality-to-incidence ratios, and the model that they are drawn from."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset
from oncoburden._core.formula_summary import summarised
from oncoburden._core.formulas import write_formula
from oncoburden._core.ledger import Account
from oncoburden._mir.cleaning import Ratios
from oncoburden._mir.formula import mir_formula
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
    draws = mir_formula(model, grid, job.params.seed, cause.slug)
    write_formula(job.output.draws, summarised(draws), job.simulated, job.digest)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
