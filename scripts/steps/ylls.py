"""Makes the draws of a cause's years of life lost."""

from _draws import save_measures
from _job import Job, run
from oncoburden._core.artefacts import read_dataset
from oncoburden._nonfatal.measure_formulas import ylls_formula


def main(job: Job) -> None:
    years_lost = read_dataset(job.input.life_table)["years_lost"]
    save_measures(job, {"ylls": ylls_formula(job.input.deaths, years_lost)})


if __name__ == "__main__":
    run(main)
