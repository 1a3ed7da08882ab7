from functools import partial

import numpy as np

from _draws import save_measures
from _job import Job, run
from oncoburden._core.artefacts import read_table
from oncoburden._core.formulas import Formula, cellwise, grid_of, write_formula
from oncoburden._results.aetiologies import share_of


def main(job: Job) -> None:
    liver = {measure: path for measure, path in job.input.items() if measure != "shares"}
    grid, table = grid_of(next(iter(liver.values()))), read_table(job.input.shares)
    shares = partial(share_of, job.wildcards.cause, table, grid, job.params.seed, job.round)
    write_formula(job.output.shares, Formula(grid, shares), job.simulated)
    times = cellwise(np.multiply)
    save_measures(
        job, {name: Formula.of(times, path, job.output.shares) for name, path in liver.items()}
    )


if __name__ == "__main__":
    run(main)
