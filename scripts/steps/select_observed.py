"""Makes observed mode's one count for each cause, place, year, sex and age."""

import pandas as pd
import xarray as xr

from _job import Job, run
from _selection import sieves_of
from oncoburden._core.artefacts import read_table, write_dataset, write_record, write_table
from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._nonfatal.published import published_shortage
from oncoburden._observed.counts import describe_gaps, notify_limits, on_grid, with_exact_limits
from oncoburden._observed.shortage import refusal
from oncoburden._prepare.registered import (
    cases_as_registered,
    count_to_use,
    notify_completeness,
    select_registered,
)
from oncoburden._reference.causes import causes
from oncoburden._settings.nonfatal import NonfatalSettings


def main(job: Job) -> None:
    params, account, final = job.params, Account("select_observed"), Account("observed_counts")
    locations, (first, last) = Locations(read_table(job.input.locations)), params.years
    sieves = sieves_of(job, account)
    parts = [select_registered(sieve, locations, first, account) for sieve in sieves]
    cells = pd.concat(parts, ignore_index=True)

    leaves, years = locations.codes[locations.is_leaf].tolist(), range(first, last + 1)
    grids, left_out = {}, {}
    for slug in params.causes:
        cause, own = causes(job.round)[slug], cells[cells["cause"] == slug]
        own = own.assign(count=count_to_use(own))
        grid = {m: on_grid(own[own["measure"] == m], cause, leaves, years) for m in params.measures}
        reasons = [describe_gaps(grid[measure]["count"], measure) for measure in grid]
        for path in job.input.survival:
            settings = NonfatalSettings(**params.nonfatal)
            reasons.append(published_shortage(cause, read_table(path, slug), settings))
        if any(reasons):
            left_out[slug] = "; ".join(filter(None, reasons))
        else:
            grids[slug] = xr.concat(grid.values(), pd.Index(grid, name="measure"))
    if left_out and not (params.may_leave_out and grids):
        accounts = [*map(Account.read, job.input.accounts), account]
        raise InputError(refusal(left_out, accounts, params.tables))

    for slug, reason in left_out.items():
        message = f"Not estimated, and left out of every total: {reason}."
        final.warn(slug, message)
        print(f"Warning: {slug}: {message}")
    for subject, message in params.absent.items():
        final.notify(subject, message)
    cells = cases_as_registered(cells, list(left_out), final)
    notify_limits(cells, final)
    notify_completeness(cells, final)
    counts = xr.concat(grids.values(), pd.Index(grids, name="cause"))
    write_dataset(counts, job.output.counts, job.simulated)
    write_table(with_exact_limits(cells), job.output.table, job.simulated)
    write_record({"left_out": left_out}, job.output.left_out, job.simulated)
    account.write(job.output.account, job.simulated)
    final.write(job.output.final_account, job.simulated)


if __name__ == "__main__":
    run(main)
