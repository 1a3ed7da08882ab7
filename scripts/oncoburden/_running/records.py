"""Each job's record of what it read and wrote, from which alone follows whether it is current."""

import json
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from oncoburden._core.artefacts import write_record
from oncoburden._core.errors import InputError
from oncoburden._running.digests import Digests, digest_of, files_in
from oncoburden._running.job import Job, located


def record_of(job: Job) -> Path:
    """The file that holds the job's record."""
    return job.output_dir / "work" / "records" / f"{job.name}.json"


def job_in(record: Path) -> Job:
    """The job that a record describes, in the results folder that the record lies in."""
    folder = next(parent for parent in record.absolute().parents if parent.name == "records")
    return Job.from_description(json.loads(record.read_bytes()), folder.parents[1])


def why_due(job: Job, digests: Digests) -> str | None:
    """What differs between the job's record and the present, or None if it is current."""
    record, now = read_json(record_of(job)), job.description()
    if "wrote" not in record:
        return f"{job.name} has not finished"
    for name in now["params"] | record["params"]:
        if digest_of(now["params"].get(name)) != digest_of(record["params"].get(name)):
            return f"{job.name} has another value of `{name}`"
    if any(now[key] != record[key] for key in ("input", "output")):
        return f"{job.name} has other files"
    for portable, digest in (record["read"] | record["wrote"]).items():
        if digests(path := located(portable, job.output_dir)) != digest:
            return f"{path} has changed"
    return None


def run_unrecorded(job: Job, step: Callable[[Job], None]) -> None:
    """Run a step from a clean slate. Its record describes it, and does not say that it finished."""
    write_record(job.description(), record_of(job), job.simulated)
    for path in map(Path, job.output):
        # A published file may be the same file, so none is ever written into.
        if path.is_relative_to(job.output_dir / "work"):
            remove(path)
        path.parent.mkdir(parents=True, exist_ok=True)
    step(job)


def run_recorded(job: Job, step: Callable[[Job], None]) -> None:
    """Run a step, and record the content of its inputs as it read them, and of its outputs."""
    digests, description = Digests(job.output_dir), job.description()

    def state(path: str) -> tuple[str | None, list[int]]:
        """With the dates, which show an edit that was undone again while the step ran."""
        return digests(path), [file.stat().st_mtime_ns for file in files_in(Path(path))]

    before = {path: state(path) for path in job.input}
    read = {job.portable(path): digest for path, (digest, _) in before.items()}
    run_unrecorded(replace(job, digest=digest_of([description, read])), step)
    for path in job.input:
        if state(path) != before[path]:
            raise InputError(f"{path} was changed while it was being read, so run again.")
    wrote = {job.portable(path): digests(path) for path in job.output}
    write_record(description | {"read": read, "wrote": wrote}, record_of(job), job.simulated)


def recorded_outputs(output_dir: Path) -> list[Path]:
    """All that the jobs of this and earlier runs wrote, or began to write."""
    return [
        Path(located(path, output_dir))
        for record in output_dir.glob("work/records/**/*.json")
        for path in read_json(record).get("output", {}).get("paths", [])
    ]


def remove(path: Path) -> None:
    """Delete a file or a folder, if it is there."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def read_json(path: Path) -> dict[str, Any]:
    """The object in a JSON file. One that is absent or damaged says nothing."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
