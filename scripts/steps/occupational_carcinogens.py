"""Make a folder of attributable fractions for each carcinogen at work but asbestos."""

from _job import Job, run
from _risk_job import risk_context
from oncoburden._risk.factors.carcinogens import carcinogens
from oncoburden._settings.risk_factors import CarcinogenSettings


def main(job: Job) -> None:
    settings = CarcinogenSettings.model_validate(job.params.settings)
    carcinogens(risk_context(job), settings, dict(job.output.items()))


if __name__ == "__main__":
    run(main)
