"""Make the folder of attributable fractions of one risk declared under `risk.factors`."""

from _job import Job, run
from _risk_job import risk_context
from oncoburden._risk.factors.declared import declared_risk
from oncoburden._settings.risk_factors import Factor


def main(job: Job) -> None:
    factor = Factor.model_validate(job.params.settings)
    declared_risk(risk_context(job), job.params.risk, factor, job.output[0])


if __name__ == "__main__":
    run(main)
