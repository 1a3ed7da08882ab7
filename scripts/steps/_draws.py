"""What the steps that make or read a cause's draws share."""

from collections.abc import Mapping
from pathlib import Path

from _job import Job
from oncoburden._core.formulas import Formula
from oncoburden._core.spooling import save


def save_measures(job: Job, formulas: Mapping[str, Formula]) -> None:
    """Each as the study asks: worked out or not. Its other form would now be stale, and goes."""
    save(dict(job.output.items()), formulas, job.simulated)
    for measure in formulas:
        for pattern in ():
            path = Path(pattern.replace("<measure>", measure))
            if path != Path(job.output[measure]):
                path.unlink(missing_ok=True)
