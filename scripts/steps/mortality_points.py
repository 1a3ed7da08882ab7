"""Makes a cause's data for the mortality models: deaths, and registries' cases as deaths."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._mortality.points import mortality_points


def main(job: Job) -> None:
    account = Account("mortality_points")
    cause = job.wildcards.cause
    deaths, incidence = read_table(job.input.deaths, cause), read_table(job.input.incidence, cause)
    mir, demography = read_dataset(job.input.mir), read_dataset(job.input.demography)
    points = mortality_points(cause, deaths, incidence, mir, demography, account)
    write_table(points, job.output.points, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
