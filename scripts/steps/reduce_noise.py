"""Makes a cause's mortality data with their noise reduced."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._mortality.noise import reduce_noise, report_noise
from oncoburden._settings.noise import NoiseSettings


def main(job: Job) -> None:
    account = Account("reduce_noise")
    settings = NoiseSettings(**job.params.settings)
    points = reduce_noise(
        read_table(job.input.points), read_dataset(job.input.demography), settings
    )
    report_noise(job.wildcards.cause, points, settings, account)
    write_table(points, job.output.points, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
