"""Running a step's script, as a job or alone, and the way that every step fails."""

import gc
import logging
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits

from oncoburden._core.disk import explaining_a_full_disk
from oncoburden._core.errors import LOG_ONLY, InputError
from oncoburden._core.formats import declared_formats
from oncoburden._running.digests import files_in
from oncoburden._running.fingerprint import code_fingerprint
from oncoburden._running.job import Job
from oncoburden._running.lock import joining
from oncoburden._running.publication import restage
from oncoburden._running.records import job_in, run_recorded, run_unrecorded


def run(step: Callable[[Job], None]) -> None:
    """Run the job that Snakemake gives the script, or else the one whose record is its argument."""
    script = sys.modules["__main__"]
    if not hasattr(script, "snakemake"):
        if len(sys.argv) != 2 or not Path(sys.argv[1]).is_file():
            sys.exit(f"{script.__doc__}\nTo run it alone, give it a job's file in work/records.")
        run_alone(job_in(Path(sys.argv[1])), step)
        return
    given = script.snakemake
    job = Job.of(given.rule, given)
    logging.basicConfig(filename=given.log[0], filemode="w", level=logging.INFO, encoding="utf-8")
    logging.captureWarnings(True)
    # Spares the garbage collector the imported modules, now and at exit: a tenth of a short job.
    gc.freeze()
    try:
        if code_fingerprint(Path(str(script.__file__))) != job.params.code:
            raise InputError("the workflow's code was changed during the run, so run again.")
        with (
            explaining_a_full_disk(job.output_dir),
            joining(job.output_dir),
            threadpool_limits(given.threads),
            declared_formats(job.params.formats),
        ):
            run_recorded(job, step)
    except InputError as error:
        logging.error(error)
        sys.exit(1 if os.getenv(LOG_ONLY) else f"\nError: {error}\n")
    except Exception:
        logging.exception("The step failed")
        if os.getenv(LOG_ONLY):
            sys.exit(1)
        raise
    _log_usage(job)


def run_alone(job: Job, step: Callable[[Job], None]) -> None:
    """Run a step with its errors left to the caller. The next run does not trust what it wrote."""
    restage(job.output_dir, job.input)
    with declared_formats(job.params.formats):
        run_unrecorded(job, step)


def _log_usage(job: Job) -> None:
    """Snakemake's benchmarks only sample, and miss short peaks and a job's last half minute."""
    process = psutil.Process()
    written = sum(file.stat().st_size for path in job.output for file in files_in(Path(path)))
    logging.info("Written: %.2f MB", written / 1e6)
    logging.info("CPU time: %.2f s", sum(process.cpu_times()[:2]))
    # Only Linux keeps a process's peak where it can be read.
    with suppress(OSError):
        peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
        logging.info("Peak memory: %d MB", int(peak[0]) * 1024 / 1e6 if peak else 0)
