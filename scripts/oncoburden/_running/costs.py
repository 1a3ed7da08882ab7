"""A rule's `resources`: what its jobs are expected to use, and what they ask a cluster for."""

import math
from collections.abc import Callable, Mapping
from typing import Any

Amount = float | Callable[[Any], float]
"""A number, or a function of a job's wildcards."""

FORECAST = ("cpu_seconds", "peak_mb", "written_mb", "draws_mb", "scratch_mb")
"""The resources that limit nothing, and that the forecast adds up."""

_MEMORY_MARGIN = 1.3
# Under Slurm, two Snakemake processes share each job's memory.
_SNAKEMAKE_MEGABYTES = 400
# For a slower processor, and a file system that others are using.
_TIME_MARGIN, _STARTING_MINUTES = 4, 5
_LIGHT_SECONDS, _LIGHT_MEGABYTES = 20, 2000


def needs(
    seconds: Amount, memory: Amount, disk: Amount = 0, draws: Amount = 0, scratch: Amount = 0
) -> dict[str, Any]:
    """The resources of a rule whose jobs a cluster should run. Each retry asks for double.

    `seconds` are of CPU, and the others are in MB. `disk` is what a job leaves, apart from the kept
    `draws`, and `scratch` the disk that it needs only while it runs.
    """

    def mem_mb(wildcards: Any, attempt: int) -> int:
        needed = _MEMORY_MARGIN * _value(memory, wildcards) + _SNAKEMAKE_MEGABYTES
        return 100 * math.ceil(needed / 100) << (attempt - 1)

    def runtime(wildcards: Any, attempt: int) -> int:
        needed = _TIME_MARGIN * _value(seconds, wildcards) / 60 + _STARTING_MINUTES
        return math.ceil(needed) << (attempt - 1)

    expected = map(_rounded, (seconds, memory, disk, draws, scratch))
    return {"mem_mb": mem_mb, "runtime": runtime, **dict(zip(FORECAST, expected, strict=True))}


def light(seconds: Amount, memory: Amount, **disk: Amount) -> dict[str, Any]:
    """As `needs`, but the jobs stay on a cluster's login node while a queue would take longer.

    A function is then called without wildcards, and gives the amount of the largest job.
    """
    is_light = _value(seconds, {}) < _LIGHT_SECONDS and _value(memory, {}) < _LIGHT_MEGABYTES
    return needs(seconds, memory, **disk) | ({"is_light": 1} if is_light else {})


def _value(amount: Amount, wildcards: Mapping[str, str]) -> float:
    return amount(wildcards) if callable(amount) else amount


def _rounded(amount: Amount) -> Callable[[Any], int]:
    return lambda wildcards: math.ceil(_value(amount, wildcards))
