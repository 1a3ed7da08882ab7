import numpy as np

from _draws import save_measures
from _job import Job, run
from oncoburden._core.formulas import Formula, cellwise


def main(job: Job) -> None:
    dalys = Formula.of(cellwise(np.add), job.input.ylls, job.input.ylds)
    save_measures(job, {"dalys": dalys})


if __name__ == "__main__":
    run(main)
