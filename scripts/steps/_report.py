"""What the two steps of the report share."""

from pathlib import Path

from _job import Job
from oncoburden._core.artefacts import read_table
from oncoburden._report.outlines import outlines_of
from oncoburden._report.part import Scope
from oncoburden._report.places import ReportedPlaces


def single_files(job: Job, *several: str) -> dict[str, Path]:
    return {name: Path(path) for name, path in job.input.items() if name not in several}


def scope_of(job: Job, files: dict[str, Path]) -> Scope:
    aggregates = read_table(files["aggregates"]) if "aggregates" in files else None
    places = ReportedPlaces.of(read_table(files["locations"]), aggregates, job.simulated)
    outlines = outlines_of(places, files.get("outlines"))
    return Scope(places, outlines, job.params.year, job.params.age, job.simulated)
