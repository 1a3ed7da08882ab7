"""Makes CODEm's model of deaths for one cancer and sex, with its estimate and diagnostics."""

from functools import partial

from _job import Job, run
from oncoburden._core import seeds
from oncoburden._core.artefacts import read_dataset, read_table, write_table
from oncoburden._core.formula_summary import summarised
from oncoburden._core.formulas import write_formula
from oncoburden._core.ledger import Account
from oncoburden._mortality.codem.formula import codem_formula
from oncoburden._mortality.codem.hybrid import Inputs, estimate
from oncoburden._reference.causes import causes
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings


def main(job: Job) -> None:
    cause, sex = job.wildcards.cause, job.wildcards.sex
    account, stream = Account("fit_codem"), ["codem", cause, sex]
    inputs = Inputs(
        read_table(job.input.points),
        read_table(job.input.stars),
        read_dataset(job.input.demography),
        read_dataset(job.input.covariates),
    )
    result = estimate(
        causes(job.round)[cause],
        sex,
        inputs,
        tuple(job.params.years),
        job.params.draws,
        CodemSettings(**job.params.settings),
        NoiseSettings(**job.params.noise),
        partial(seeds.generator, job.params.seed, *stream),
        account,
    )
    deaths = codem_formula(result.hybrid, job.params.seed, stream)
    write_formula(job.output.draws, summarised(deaths), job.simulated, job.digest)
    for name, table in result.diagnostics.items():
        write_table(table, job.output[name], job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
