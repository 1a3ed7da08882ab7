"""Makes the draws of one aetiology's share of liver cancer, and of its part of each measure."""

from _draws import save_measures
from _job import Job, run
from oncoburden._core.artefacts import read_table
from oncoburden._core.formulas import grid_of, write_formula
from oncoburden._results.aetiologies import part_formula, share_formula


def main(job: Job) -> None:
    liver = {measure: path for measure, path in job.input.items() if measure != "shares"}
    grid, table = grid_of(next(iter(liver.values()))), read_table(job.input.shares)
    shares = share_formula(job.wildcards.cause, table, grid, job.params.seed, job.round)
    write_formula(job.output.shares, shares, job.simulated, job.digest)
    save_measures(
        job, {name: part_formula(path, job.output.shares) for name, path in liver.items()}
    )


if __name__ == "__main__":
    run(main)
