"""Make the folders of attributable fractions of ambient, household and all PM2.5."""

from _job import Job, run
from _risk_job import risk_context
from oncoburden._risk.factors.particulates import particulate_matter
from oncoburden._settings.risk_factors import ParticulateMatterSettings


def main(job: Job) -> None:
    settings = ParticulateMatterSettings.model_validate(job.params.settings)
    particulate_matter(risk_context(job), settings, dict(job.output.items()))


if __name__ == "__main__":
    run(main)
