"""One run at a time in an output folder, by locks that the system releases when a process dies."""

import fcntl
import json
import os
import socket
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from oncoburden._core.errors import InputError

_RUN = "ONCOBURDEN_RUN"
"""A variable of the environment, by which a job knows the run that started it."""
_OF_THE_RUN, _OF_ITS_JOBS = "run.lock", "jobs.lock"


@contextmanager
def holding(output_dir: Path, settings: str, other_locks: list[Path]) -> Iterator[None]:
    """Keep other runs out. `other_locks` are deleted if the run that left them is certainly dead.

    The lock's file describes the run, and is emptied when that ends in good order.
    """
    folder = output_dir.absolute() / "logs"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / _OF_THE_RUN).open("a+b", buffering=0) as file:
        earlier = _description(folder)
        try:
            has_locks = _lock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another run is writing to {output_dir}{_whose(earlier)}. Wait for it, stop it, "
                "or choose another output_dir."
            ) from None
        if earlier and other_locks:
            # Some shared file systems lock only within one machine.
            if not has_locks or earlier["host"] != socket.gethostname():
                raise InputError(
                    f"a run may still be writing to {output_dir}{_whose(earlier)}. If it has "
                    "ended, run this command once with --unlock."
                )
            for lock in other_locks:
                lock.unlink(missing_ok=True)
        run = {"id": uuid.uuid4().hex, "host": socket.gethostname(), "process": os.getpid()}
        file.truncate(0)
        file.write(json.dumps(run).encode())
        os.environ[_RUN] = json.dumps({**run, "folder": str(folder), "settings": settings})
        try:
            _wait_for_earlier_jobs(folder)
            yield
        finally:
            del os.environ[_RUN]
            file.truncate(0)


@contextmanager
def joining(settings: str | None = None) -> Iterator[None]:
    """For a job, which may outlive its run, or on a cluster start after it."""
    if _RUN not in os.environ:
        yield
        return
    run = json.loads(os.environ[_RUN])
    folder = Path(run["folder"])
    with (folder / _OF_ITS_JOBS).open("a+b") as file:
        _lock(file, fcntl.LOCK_SH)
        if _description(folder).get("id") != run["id"]:
            raise InputError("the run that started this job has ended, so the job does nothing.")
        if settings not in (None, run["settings"]):
            raise InputError(
                "the configuration has changed since the run began, and each job on a cluster "
                "reads it again. Start the run again."
            )
        yield


def _wait_for_earlier_jobs(folder: Path) -> None:
    with (folder / _OF_ITS_JOBS).open("a+b") as file:
        try:
            _lock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for the jobs of an earlier run to end.", file=sys.stderr, flush=True)
            _lock(file, fcntl.LOCK_EX)


def _lock(file: IO[bytes], kind: int) -> bool:
    """False where the file system has no locks."""
    try:
        fcntl.flock(file, kind)
    except BlockingIOError:
        raise
    except OSError:
        return False
    return True


def _description(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError):
        return dict(json.loads((folder / _OF_THE_RUN).read_bytes()))
    return {}


def _whose(run: dict[str, str]) -> str:
    return f" (process {run['process']} on {run['host']})" if run else ""
