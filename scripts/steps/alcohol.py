"""Make alcohol's folder of attributable fractions, from raw or finished exposures."""

from _job import Job, run
from _risk_job import risk_context
from oncoburden._core.artefacts import read_table
from oncoburden._risk.alcohol.exposure import RawDrinking, finished_drinkers
from oncoburden._risk.alcohol.fractions import write_fractions
from oncoburden._risk.fractions import write_risk
from oncoburden._settings.alcohol import AlcoholSettings


def main(job: Job) -> None:
    context, settings = risk_context(job), AlcoholSettings.model_validate(job.params.settings)
    with write_risk(job.output[0], context, settings.counterfactual) as out:
        if settings.surveys:
            tables = read_table(job.input.points), read_table(job.input.supply)
            drinkers = RawDrinking(context, settings, out).drinkers(*tables)
        else:
            drinkers = finished_drinkers(context, settings, out)
        write_fractions(drinkers, context, settings, out)


if __name__ == "__main__":
    run(main)
