"""Make the list of the locations in each region, SDI quintile and other aggregate."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._results.aggregates import aggregates, sdi_quintiles


def main(job: Job) -> None:
    demography, account = read_dataset(job.input.demography), Account("aggregates")
    if job.input.covariates:
        covariates, params = read_dataset(job.input.covariates), job.params
        quintiles = sdi_quintiles(covariates, demography, params.year, account, params.cut_offs)
    else:
        quintiles = None
        account.notify("sdi", "SDI quintiles are not reported: observed mode has no covariates.")
    table = aggregates(Locations.of(demography), quintiles)
    write_table(table, job.output.aggregates, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
