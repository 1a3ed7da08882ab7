from _job import Job, run
from _risk_job import risk_context
from oncoburden._core.formulas import draws_reader
from oncoburden._core.settings.risk_factors import AsbestosSettings
from oncoburden._risk.factors.asbestos import asbestos


def main(job: Job) -> None:
    settings = AsbestosSettings.model_validate(job.params.settings)
    with draws_reader() as read:
        deaths = read(job.input.deaths[0]) if job.input.deaths else None
        asbestos(risk_context(job), settings, deaths, job.output[0])


run(main)
