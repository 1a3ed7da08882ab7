"""How steps write their draws: as a formula, or worked out if the study keeps them."""

from collections.abc import Mapping

from _job import Job
from oncoburden._core.formulas import Formula
from oncoburden._core.spooling import save


def save_measures(job: Job, formulas: Mapping[str, Formula]) -> None:
    """Write each formula to the output of its name, in the form that the path's ending asks for."""
    save(dict(job.output.items()), formulas, job.simulated, job.digest)
