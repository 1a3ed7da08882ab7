"""The time, memory and disk that a run will take, from the resources of its jobs."""

import heapq
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

# Snakemake's own work on each job.
_SECONDS_TO_START_A_JOB = 0.3

Costs = Sequence[Mapping[str, int]]
"""For each job, its resources of `costs.FORECAST`."""


def forecast(costs: Costs, cores: int, output_dir: Path) -> list[tuple[str, str]]:
    """Labelled lines for a person, with `cores` jobs at a time."""
    seconds = [cost["cpu_seconds"] + _SECONDS_TO_START_A_JOB for cost in costs]
    time = f"about {_duration(sum(seconds))} of CPU"
    memory = f"up to {_bytes(_largest(costs, 'peak_mb', 1))} a job"
    if cores > 1:
        shortest = max(sum(seconds) / cores, *seconds)
        time += f", so at least {_duration(shortest)} with {cores} jobs at a time"
        memory += f", and {_bytes(_largest(costs, 'peak_mb', cores))} with {cores} at a time"
    disk = (
        f"about {_bytes(_disk(costs, cores))} at the peak and {_bytes(_disk(costs, 0))} at the "
        f"end, of which {_bytes(sum(cost['draws_mb'] for cost in costs))} are draws; "
        f"{_bytes(_free(output_dir))} are free"
    )
    lines = [("time", time), ("memory", memory), ("disk", disk)]
    return lines + [("warning", warning) for warning in disk_warnings(costs, cores, output_dir)]


def disk_warnings(costs: Costs, cores: int, output_dir: Path) -> list[str]:
    """Advice if the jobs' files may not fit beside the last results, which stay until the end."""
    needed, free = _disk(costs, cores), _free(output_dir)
    if needed <= free:
        return []
    remedies = ["choose an output_dir on a larger disk"]
    if draws := sum(cost["draws_mb"] for cost in costs):
        remedies.append(
            f"keep no draws with `results: {{keep_draws: []}}`, which now take {_bytes(draws)}"
        )
    if needed > _disk(costs, 1):
        remedies.append("run fewer jobs at a time")
    return [
        f"The disk may fill up: the run writes about {_bytes(needed)} in {output_dir}, and "
        f"{_bytes(free)} are free. Free some space, {', '.join(remedies)}, or use fewer draws."
    ]


def _disk(costs: Costs, running: int) -> float:
    """The MB that all jobs leave, with the scratch files of the largest that may be `running`."""
    left = sum(cost["written_mb"] + cost["draws_mb"] for cost in costs)
    return left + _largest(costs, "scratch_mb", running)


def _largest(costs: Costs, resource: str, number: int) -> float:
    return sum(heapq.nlargest(number, (cost[resource] for cost in costs)))


def _free(output_dir: Path) -> float:
    folder = output_dir.absolute()
    return shutil.disk_usage(next(filter(Path.exists, (folder, *folder.parents)))).free / 1e6


def _rounded(amount: float) -> str:
    return f"{float(f'{amount:.2g}'):,g}"


def _bytes(megabytes: float) -> str:
    return f"{_rounded(megabytes / 1000)} GB" if megabytes >= 995 else f"{_rounded(megabytes)} MB"


def _duration(seconds: float) -> str:
    if seconds >= 2 * 3600:
        return f"{_rounded(seconds / 3600)} hours"
    return f"{_rounded(seconds / 60)} minutes" if seconds >= 120 else f"{_rounded(seconds)} seconds"
