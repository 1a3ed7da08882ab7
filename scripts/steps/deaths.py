"""Makes the draws of a cause's deaths in both sexes, after CoDCorrect."""

from _draws import save_measures
from _job import Job, run
from oncoburden._mortality.codcorrect import corrected_deaths


def main(job: Job) -> None:
    save_measures(job, {"deaths": corrected_deaths(job.input.factors, job.input.modelled)})


if __name__ == "__main__":
    run(main)
