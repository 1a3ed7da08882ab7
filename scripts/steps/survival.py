"""Makes each cause's model of survival given the MIR, and a table of the pairs behind it."""

import pandas as pd
import xarray as xr

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._nonfatal.survival import model_survival
from oncoburden._reference.causes import causes
from oncoburden._settings.nonfatal import NonfatalSettings


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("survival")
    deaths = read_dataset(job.input.deaths)["deaths"]
    files = zip(job.params.causes, job.input.mirs, strict=True)
    mirs = {cause: read_dataset(path)["mir"] for cause, path in files}
    models, pairs = [], []
    for cause in mirs:
        model, paired = model_survival(
            causes(job.round)[cause],
            read_table(job.input.survival, cause),
            mirs,
            deaths,
            locations,
            NonfatalSettings(**job.params.settings),
            job.params.seed,
            job.params.draws,
            account,
        )
        models.append(model.expand_dims(cause=[cause]))
        pairs.append(paired)
    write_dataset(xr.concat(models, "cause"), job.output.models, job.simulated)
    write_table(pd.concat(pairs), job.output.pairs, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
