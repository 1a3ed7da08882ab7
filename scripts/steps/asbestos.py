"""Make asbestos's folder of attributable fractions, from mesothelioma death rates."""

from _job import Job, run
from _risk_job import risk_context
from oncoburden._core.formulas import draws_reader
from oncoburden._risk.factors.asbestos import asbestos
from oncoburden._settings.risk_factors import AsbestosSettings


def main(job: Job) -> None:
    settings = AsbestosSettings.model_validate(job.params.settings)
    with draws_reader() as read:
        deaths = read(job.input.deaths[0]) if job.input.deaths else None
        asbestos(risk_context(job), settings, deaths, job.output[0])


if __name__ == "__main__":
    run(main)
