"""Make each cell's life table, with the years that a death loses."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._nonfatal.life_table import gbd_life_table, life_table
from oncoburden._sources.background_disability import read_background_disability
from oncoburden._sources.life_table import read_life_table


def main(job: Job) -> None:
    folder, account = Path(job.params.data_dir), Account("life_table")
    reference = gbd_life_table(job.params.reference)
    for name, source in job.params.life_tables.items():
        reference = read_life_table(folder / source["path"], source["encoding"])
        account.notify(name, "YLLs use this life table, so they do not compare with GBD's.")
    table = life_table(read_dataset(job.input.demography), reference)
    if table["death_rate"].isnull().any():
        account.notify(
            "ylls", "Without death_rates, deaths are put in the middle of their age group."
        )
    for name, source in job.params.disabilities.items():
        table["background_disability"] = read_background_disability(
            name,
            folder / source["path"],
            source["encoding"],
            Locations(read_table(job.input.locations)),
            table["year"].to_numpy().tolist(),
            account,
        )
    write_dataset(table, job.output[0], job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
