from _job import Job, run
from oncoburden._core.formulas import read_formula
from oncoburden._core.spooling import save


def main(job: Job) -> None:
    measure = job.wildcards.measure
    save({measure: job.output[0]}, {measure: read_formula(job.input[0])}, job.simulated)


if __name__ == "__main__":
    run(main)
