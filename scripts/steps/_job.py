"""What a step's script needs from Snakemake, and the way that every step fails."""

import gc
import logging
import os
import resource
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from oncoburden._core.disk import explaining_a_full_disk
from oncoburden._core.errors import LOG_ONLY, InputError
from oncoburden._core.formats import declared_formats
from oncoburden._core.rounds import Round
from oncoburden._running.lock import joining


@dataclass(frozen=True)
class Job:
    input: Any
    output: Any
    params: Any
    wildcards: Any
    simulated: bool
    round: Round


def run(step: Callable[[Job], None]) -> None:
    """Run a step within its threads. A user's mistake ends it with a message and no traceback."""
    rule = sys.modules["__main__"].snakemake
    log = Path(rule.log[0])
    logging.basicConfig(filename=log, filemode="w", level=logging.INFO, encoding="utf-8")
    logging.captureWarnings(True)
    params = rule.params
    job = Job(rule.input, rule.output, params, rule.wildcards, params.simulated, params.round)
    # Spares the garbage collector the imported modules, now and at exit: a tenth of a short job.
    gc.freeze()
    try:
        with (
            explaining_a_full_disk(log.parent),
            joining(),
            threadpool_limits(rule.threads),
            declared_formats(getattr(params, "formats", {})),
        ):
            step(job)
    except InputError as error:
        logging.error(error)
        sys.exit(1 if os.getenv(LOG_ONLY) else f"\nError: {error}\n")
    except Exception:
        logging.exception("The step failed")
        if os.getenv(LOG_ONLY):
            sys.exit(1)
        raise
    # Snakemake's benchmarks only sample, and miss short peaks and a job's last half minute.
    usage = resource.getrusage(resource.RUSAGE_SELF)
    megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    files = [each for path in map(Path, rule.output) for each in (path, *path.rglob("*"))]
    logging.info("Written: %.2f MB", sum(f.stat().st_size for f in files if f.is_file()) / 1e6)
    logging.info("CPU time: %.2f s", usage.ru_utime + usage.ru_stime)
    logging.info("Peak memory: %d MB", usage.ru_maxrss / megabyte)
