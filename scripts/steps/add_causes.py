"""Makes the draws of a sum of causes, for each measure that does not follow from others."""

from _draws import save_measures
from _job import Job, run
from oncoburden._core.formulas import sum_formula


def main(job: Job) -> None:
    save_measures(job, {name: sum_formula(*parts) for name, parts in job.input.items()})


if __name__ == "__main__":
    run(main)
