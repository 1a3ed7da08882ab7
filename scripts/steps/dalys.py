"""Makes the draws of a cause's disability-adjusted life years."""

from _draws import save_measures
from _job import Job, run
from oncoburden._nonfatal.measure_formulas import dalys_formula


def main(job: Job) -> None:
    save_measures(job, {"dalys": dalys_formula(job.input.ylls, job.input.ylds)})


if __name__ == "__main__":
    run(main)
