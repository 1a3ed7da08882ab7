"""Makes the draws about a cause's registered deaths and cases."""

from _draws import save_measures
from _job import Job, run
from oncoburden._core.artefacts import read_dataset
from oncoburden._observed.draws import observed_formula


def main(job: Job) -> None:
    counts, cause = read_dataset(job.input.counts), job.wildcards.cause
    formulas = {
        measure: observed_formula(counts, cause, measure, job.params.draws, job.params.seed)
        for measure, _ in job.output.items()
    }
    save_measures(job, formulas)


if __name__ == "__main__":
    run(main)
