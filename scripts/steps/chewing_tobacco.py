"""Make chewing tobacco's folder of attributable fractions."""

from _job import Job, run
from _risk_job import risk_context
from oncoburden._risk.fractions import write_risk
from oncoburden._risk.surveys.inputs import RawInputs
from oncoburden._risk.tobacco.chewing import attribute_chewing
from oncoburden._settings.tobacco import ChewingSettings


def main(job: Job) -> None:
    context, settings = risk_context(job), ChewingSettings(**job.params.settings)
    with write_risk(job.output[0], context, settings.counterfactual) as out:
        attribute_chewing(context, RawInputs.read(job.input, context.sources), settings, out)


if __name__ == "__main__":
    run(main)
