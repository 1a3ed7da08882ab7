from _draws import save_measures
from _job import Job, run
from oncoburden._core.formulas import Formula


def main(job: Job) -> None:
    save_measures(job, {name: Formula.of(None, *parts) for name, parts in job.input.items()})


if __name__ == "__main__":
    run(main)
