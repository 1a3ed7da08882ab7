"""Make the table of the standard population's shares by age."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, write_table
from oncoburden._core.ledger import Account
from oncoburden._reference.standards import as_shares, published_standard
from oncoburden._results.standards import derived_standard
from oncoburden._results.strata import ReportedStrata
from oncoburden._sources.standard_population import read_standard_population


def main(job: Job) -> None:
    account, name = Account("standard_population"), job.params.standard or "gbd"
    if job.params.sources:
        ((name, source),) = job.params.sources.items()
        shares = as_shares(
            read_standard_population(Path(job.params.data_dir, source["path"]), source["encoding"])
        )
    elif name == "derived":
        shares = derived_standard(read_dataset(job.input.demography), job.params.year)
    else:
        shares = published_standard(name)
    # An age range that the standard cannot serve stops the run here, not after the models.
    ReportedStrata.of(job.params.age_ranges, shares)
    if name == "gbd" and job.round != "gbd2019":
        account.notify(name, "GBD 2019's standard population stands in for this round's.")
    write_table(shares.reset_index().assign(standard=name), job.output.standard, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
