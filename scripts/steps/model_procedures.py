"""Makes draws of the share of each cause's patients who are operated on, and a table of fits."""

import pandas as pd
import xarray as xr

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.seeds import generator
from oncoburden._nonfatal.procedures import COLUMNS, model_proportions
from oncoburden._reference.procedures import procedures


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("model_procedures")
    means, counts = read_dataset(job.input.means), read_table(job.input.counts)
    population = read_dataset(job.input.demography)["population"]
    causes = [cause for cause in job.params.causes if cause in procedures()]
    if "deaths" in means:
        deaths, mirs = means["deaths"], [read_dataset(path)["mir"] for path in job.input.mirs]
    else:
        # Only deaths ÷ MIR is used, so observed cases can stand for it.
        deaths, mirs = (
            means["count"].sel(measure="incidence"),
            [xr.ones_like(population)] * len(causes),
        )
    unused = counts[~counts["cause"].isin(causes)]
    account.record_rows("procedures", unused, "count", unused["cause"] + " is not estimated")
    models, tables = [], []
    for cause, mir in zip(causes, mirs, strict=True):
        model, table = model_proportions(
            cause,
            counts[counts["cause"] == cause],
            mir,
            deaths.sel(cause=cause),
            population,
            locations,
            job.params.draws,
            generator(job.params.seed, "procedures", cause),
            account,
        )
        models += [] if model is None else [model.expand_dims(cause=[cause])]
        tables.append(table)
    proportions = xr.concat(models, "cause") if models else xr.Dataset()
    write_dataset(proportions, job.output.proportions, job.simulated)
    fits = pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS)
    write_table(fits, job.output.fits, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
