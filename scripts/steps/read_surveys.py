"""Make the tables of all surveys' points and single answers, less the analyst's exclusions."""

from pathlib import Path

from pydantic import TypeAdapter

from _job import Job, run
from oncoburden._core.artefacts import read_table, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.exclusions import Exclusion
from oncoburden._settings.survey_sources import SurveySource
from oncoburden._sources.survey_exclusions import without_excluded
from oncoburden._sources.surveys import read_surveys


def main(job: Job) -> None:
    sources = TypeAdapter(dict[str, SurveySource]).validate_python(job.params.sources)
    locations, account = Locations(read_table(job.input.locations)), Account("read_surveys")
    points, answers = read_surveys(sources, Path(job.params.data_dir), locations, account)
    exclusions = [Exclusion(**entry) for entry in job.params.exclude]
    points = without_excluded(points, exclusions, locations, account)
    answers = without_excluded(answers, exclusions, locations, Account("reported with the points"))
    write_table(points, job.output.points, job.simulated)
    write_table(answers, job.output.answers, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
