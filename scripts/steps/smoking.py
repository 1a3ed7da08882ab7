"""Make smoking's folder of attributable fractions, from raw or finished exposures."""

from _job import Job, run
from _risk_job import risk_context
from oncoburden._risk.fractions import write_risk
from oncoburden._risk.surveys.inputs import RawInputs
from oncoburden._risk.tobacco.smoking import attribute_smoking
from oncoburden._settings.tobacco import SmokingSettings


def main(job: Job) -> None:
    context, settings = risk_context(job), SmokingSettings(**job.params.settings)
    with write_risk(job.output[0], context, settings.counterfactual) as out:
        attribute_smoking(context, RawInputs.read(job.input, context.sources), settings, out)


if __name__ == "__main__":
    run(main)
