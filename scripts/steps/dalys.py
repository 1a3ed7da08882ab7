from _draws import save_measures
from _job import Job, run
from oncoburden._core.formulas import Formula, cellwise
from oncoburden._core.measures import disability_adjusted_life_years


def main(job: Job) -> None:
    dalys = Formula.of(cellwise(disability_adjusted_life_years), job.input.ylls, job.input.ylds)
    save_measures(job, {"dalys": dalys})


if __name__ == "__main__":
    run(main)
