"""What to ask a cluster for, and which jobs are not worth sending there."""

import math

from oncoburden._running.costs import Job, cost_of, rule_of
from oncoburden._running.plan import planned_jobs
from oncoburden._running.size import Size

THREADS = 1
"""The steps gain little from more, so cores go to running several at once."""

_MEMORY_MARGIN = 1.3
# Under Slurm, two Snakemake processes share each job's memory.
_SNAKEMAKE_MEGABYTES = 400
# For a slower processor, and a file system that others are using.
_TIME_MARGIN, _STARTING_MINUTES = 4, 5
_SMALL_SECONDS, _SMALL_MEGABYTES = 20, 2000


def megabytes_to_request(job: Job, size: Size, attempt: int) -> int:
    needed = _MEMORY_MARGIN * cost_of(job, size).memory + _SNAKEMAKE_MEGABYTES
    return 100 * math.ceil(needed / 100) << (attempt - 1)


def minutes_to_request(job: Job, size: Size, attempt: int) -> int:
    needed = _TIME_MARGIN * cost_of(job, size).seconds / 60 + _STARTING_MINUTES
    return math.ceil(needed) << (attempt - 1)


def local_rules(size: Size) -> set[str]:
    """Those whose jobs all end sooner than a queue would start them.

    With files still to be downloaded, it is not known how large the jobs will be.
    """
    jobs = planned_jobs(size)
    large = {job.rule for job in jobs if not _is_small(job, size)}
    either = {job.rule for job in jobs if rule_of(job.rule).place == "either"}
    return set() if size.to_download() else either - large


def _is_small(job: Job, size: Size) -> bool:
    cost = cost_of(job, size)
    return cost.seconds < _SMALL_SECONDS and cost.memory < _SMALL_MEGABYTES
