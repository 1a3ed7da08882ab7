"""Make one cause's table of the burden attributable to each risk and group of risks."""

from contextlib import ExitStack
from functools import partial

from _attribution import cause_risks, leaves_of, reporting
from _job import Job, run
from oncoburden._core.artefacts import read_dataset
from oncoburden._core.draws import DrawGrid
from oncoburden._core.formulas import grid_of
from oncoburden._core.measures import on_grid
from oncoburden._core.spooling import YearReader
from oncoburden._results.attributable import Burden
from oncoburden._results.risk_reports import write_attributable


def main(job: Job) -> None:
    name, given, folder = job.wildcards.cause, tuple(job.params.given), job.scratch
    grid, *others = set(map(grid_of, [*job.input.whole, *job.input.parts]))
    demography = read_dataset(job.input.demography)
    years = tuple(range(grid.years[0], grid.years[-1] + 1))
    if others or grid != DrawGrid(leaves_of(demography), years, grid.draws):
        raise ValueError("The draws of the burden do not cover the study's cells")
    causes = cause_risks(job, grid.locations, job.params.causes)
    at_risk = {
        own.cause: job.input.parts[position :: len(causes)]
        for position, own in enumerate(causes)
        if len(causes) > 1 and any(map(own.members, own.hierarchy))
    }
    with ExitStack() as stack:
        whole = YearReader({name: job.input.whole}, folder, stack)
        burden = Burden(
            given,
            partial(whole, name),
            YearReader(at_risk, folder, stack) if at_risk else None,
            on_grid(read_dataset(job.input.life_table)["years_lost"], grid),
            grid.draws,
        )
        reported = reporting(job, demography, grid)
        write_attributable(causes, burden, grid.years, reported, job.output[0], job.simulated)


if __name__ == "__main__":
    run(main)
