"""Makes the draws of a cause's new cases, as deaths over the mortality-to-incidence ratio."""

from _draws import save_measures
from _job import Job, run
from oncoburden._nonfatal.measure_formulas import incidence_formula


def main(job: Job) -> None:
    save_measures(job, {"incidence": incidence_formula(job.input.deaths, job.input.mir)})


if __name__ == "__main__":
    run(main)
