"""One run at a time in an output folder, by locks that the system releases when a process dies."""

import atexit
import json
import os
import socket
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from oncoburden._core.errors import InputError
from oncoburden._running.records import read_json

_RUN = "ONCOBURDEN_RUN"
"""A variable of the environment, by which a job knows the run that started it."""


def hold(output_dir: Path, other_locks: list[Path]) -> None:
    """Keep other runs out until this process ends, and wait for the jobs that a dead run left.

    `other_locks` are Snakemake's, and are deleted if the run that left them is certainly dead.
    """
    folder = _locks_in(output_dir)
    folder.mkdir(parents=True, exist_ok=True)
    lock, earlier = _lock(folder / "run.lock"), read_json(folder / "run.json")
    whose = f" (process {earlier['process']} on {earlier['host']})" if earlier else ""
    try:
        is_locked = _acquire(lock, timeout=0)
    except Timeout:
        raise InputError(
            f"another run is writing to {output_dir}{whose}, so wait for it, stop it, or choose "
            "another output_dir."
        ) from None
    # Some shared file systems lock only within one machine.
    if earlier and other_locks and not (is_locked and earlier["host"] == socket.gethostname()):
        raise InputError(
            f"a run may still be writing to {output_dir}{whose}, so make sure that it has ended, "
            "and then run this command once with --unlock."
        )
    for other in other_locks:
        other.unlink(missing_ok=True)
    run = {"id": uuid.uuid4().hex, "host": socket.gethostname(), "process": os.getpid()}
    atexit.register(lock.release)
    atexit.register((folder / "run.json").unlink, missing_ok=True)
    (folder / "run.json").write_text(json.dumps(run))
    os.environ[_RUN] = str(run["id"])
    for path in folder.glob("jobs/*"):
        try:
            _acquire(_lock(path), timeout=0)
        except Timeout:
            print("Waiting for a job of an earlier run to end.", flush=True)
            _acquire(_lock(path))
        path.unlink(missing_ok=True)


def refuse_if_abandoned(output_dir: Path) -> None:
    """Stop a job that a cluster starts after the run that submitted it has ended."""
    present = read_json(_locks_in(output_dir) / "run.json").get("id")
    if os.getenv(_RUN, present) != present:
        raise InputError("the run that started this job has ended, so the job does nothing.")


@contextmanager
def joining(output_dir: Path) -> Iterator[None]:
    """Make a later run wait for this job, which may outlive its own run."""
    path = _locks_in(output_dir) / "jobs" / f"{uuid.uuid4().hex}.lock"
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = _lock(path)
    _acquire(lock)
    try:
        refuse_if_abandoned(output_dir)
        yield
    finally:
        lock.release()
        path.unlink(missing_ok=True)


def _lock(path: Path) -> BaseFileLock:
    return FileLock(path, fallback_to_soft=False)


def _acquire(lock: BaseFileLock, timeout: float = -1) -> bool:
    """False where the system has no locks. A lock that is only a file would outlive a kill."""
    if isinstance(lock, SoftFileLock):
        return False
    try:
        lock.acquire(timeout)
    except Timeout:
        raise
    except (OSError, NotImplementedError):
        return False
    return True


def _locks_in(output_dir: Path) -> Path:
    return output_dir.absolute() / "logs" / "locks"
