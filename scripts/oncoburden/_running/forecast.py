"""The time, memory and disk that a run will take, told beforehand."""

import heapq
import os
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from oncoburden._running.costs import Job, cost_of
from oncoburden._running.plan import planned_jobs
from oncoburden._running.size import Size

# Snakemake's own work on each job.
_SECONDS_TO_START_A_JOB = 0.3
_FOLDERS = ("draws", "work", "estimates", "attributable", "exposure", "sequelae", "report")


@dataclass(frozen=True)
class Disk:
    """In MB, for the whole study."""

    final: float
    draws: float
    """The part of `final` that is in draws/."""
    scratch: float

    @property
    def peak(self) -> float:
        return self.final + self.scratch


def disk_of(size: Size, cores: int) -> Disk:
    costs = [cost_of(job, size) for job in planned_jobs(size)]
    draws = sum(cost.draws for cost in costs)
    scratch = _largest((cost.scratch for cost in costs), cores)
    return Disk(draws + sum(cost.disk for cost in costs), draws, scratch)


def forecast(size: Size, cores: int, jobs: Sequence[Job] | None = None) -> list[tuple[str, str]]:
    """Labelled lines. Time and memory are those of `jobs`, or else of the whole study."""
    costs = [cost_of(job, size) for job in (planned_jobs(size) if jobs is None else jobs)]
    seconds = [cost.seconds + _SECONDS_TO_START_A_JOB for cost in costs]
    memory, disk = [cost.memory for cost in costs], disk_of(size, cores)
    time = f"about {_duration(sum(seconds))} of CPU"
    peak = f"up to {_bytes(max(memory))} a job"
    if cores > 1:
        shortest = max(sum(seconds) / cores, *seconds)
        time += f", so at least {_duration(shortest)} with {cores} jobs at a time"
        peak += f", and {_bytes(_largest(memory, cores))} with {cores} at a time"
    room = (
        f"about {_bytes(disk.peak)} at the peak and {_bytes(disk.final)} at the end, of which "
        f"{_bytes(disk.draws)} are draws; {_bytes(_free(size))} are free"
    )
    lines = [("time", time), ("memory", peak), ("disk", room)]
    if absent := size.to_download():
        lines.append(
            ("note", f"This leaves out what is still to be downloaded: {len(absent)} files.")
        )
    return lines + [("warning", warning) for warning in disk_warnings(size, cores)]


def disk_warnings(size: Size, cores: int) -> list[str]:
    """What the output folder holds already will be kept or replaced, so it is not needed again."""
    disk, free = disk_of(size, cores), _free(size)
    if disk.peak <= free or (needed := disk.peak - _held(size)) <= free:
        return []
    remedies = ["choose an output_dir on a larger disk"]
    if disk.draws:
        remedies.append(
            f"keep no draws with `results: {{keep_draws: []}}`, which now take {_bytes(disk.draws)}"
        )
    if disk.scratch > disk_of(size, 1).scratch:
        remedies.append("run fewer jobs at a time")
    return [
        f"The disk may fill up: the study needs about {_bytes(needed)} more in "
        f"{size.study.output_dir}, and {_bytes(free)} are free. Free some space, "
        f"{', '.join(remedies)}, or use fewer draws."
    ]


def _largest(amounts: Iterable[float], number: int) -> float:
    return sum(heapq.nlargest(number, amounts))


def _free(size: Size) -> float:
    folder = Path(size.study.output_dir).absolute()
    return shutil.disk_usage(next(filter(Path.exists, (folder, *folder.parents)))).free / 1e6


def _held(size: Size) -> float:
    total = 0
    for name in _FOLDERS:
        for folder, _, files in os.walk(Path(size.study.output_dir, name)):
            for file in files:
                with suppress(OSError):
                    total += Path(folder, file).stat().st_size
    return total / 1e6


def _rounded(amount: float) -> str:
    return f"{float(f'{amount:.2g}'):,g}"


def _bytes(megabytes: float) -> str:
    return f"{_rounded(megabytes / 1000)} GB" if megabytes >= 995 else f"{_rounded(megabytes)} MB"


def _duration(seconds: float) -> str:
    if seconds >= 2 * 3600:
        return f"{_rounded(seconds / 3600)} hours"
    return f"{_rounded(seconds / 60)} minutes" if seconds >= 120 else f"{_rounded(seconds)} seconds"
