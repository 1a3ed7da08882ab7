from _draws import save_measures
from _job import Job, run
from oncoburden._core.formulas import Formula, cellwise
from oncoburden._core.measures import incidence


def main(job: Job) -> None:
    cases = Formula.of(cellwise(incidence), job.input.deaths, job.input.mir)
    save_measures(job, {"incidence": cases})


if __name__ == "__main__":
    run(main)
