"""Makes a file of every draw of a measure that the study holds only as a formula."""

from _job import Job, run
from oncoburden._core.formulas import read_formula
from oncoburden._core.spooling import save


def main(job: Job) -> None:
    measure, formula = job.wildcards.measure, read_formula(job.input[0])
    save({measure: job.output[0]}, {measure: formula}, job.simulated, job.digest)


if __name__ == "__main__":
    run(main)
