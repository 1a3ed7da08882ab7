"""Makes each cause's survival from published figures, and a table of the figure of each cell."""

import pandas as pd
import xarray as xr

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_dataset, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._nonfatal.published import published_survival
from oncoburden._reference.causes import causes
from oncoburden._settings.nonfatal import NonfatalSettings


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("survival")
    (first, last), models, tables = job.params.years, [], []
    for cause in job.params.causes:
        model, table = published_survival(
            causes(job.round)[cause],
            read_table(job.input.survival, cause),
            locations,
            range(first, last + 1),
            NonfatalSettings(**job.params.settings),
            job.params.seed,
            job.params.draws,
            account,
        )
        models.append(model.assign_coords(row=range(model.sizes["row"])).expand_dims(cause=[cause]))
        tables.append(table)
    write_dataset(xr.concat(models, "cause", join="outer"), job.output.models, job.simulated)
    write_table(pd.concat(tables), job.output.table, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
