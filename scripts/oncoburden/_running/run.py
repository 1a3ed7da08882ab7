"""What a run does before its first job and after its last."""

import json
import logging
import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from oncoburden._core.disk import explaining_a_full_disk
from oncoburden._core.errors import InputError
from oncoburden._running import lock, publication
from oncoburden._running.digests import Digests, digest_of, staged_report, staging_folder
from oncoburden._running.forecast import disk_warnings, forecast
from oncoburden._running.job import Job
from oncoburden._running.leftovers import keep_edits, remove_leftovers
from oncoburden._running.publication import SEAL, Publication
from oncoburden._running.records import remove, why_due

PLAN_FILE = "ONCOBURDEN_PLAN"
"""A variable of the environment that names a file, into which a dry run writes its jobs."""

_log = logging.getLogger("snakemake.logging")


@dataclass(frozen=True)
class Planned:
    """A job that is due, with its script and its resources of `costs.FORECAST`."""

    job: Job
    script: str
    cost: dict[str, int]


class StudyRun:
    """A run of the study that has these `input_files`. `study` holds its settings and its code."""

    def __init__(self, output_dir: Path, study: Any, input_files: Sequence[Path]) -> None:
        self.output_dir, self.digests = output_dir, Digests(output_dir)
        self._study, self._input_files = study, input_files
        self._staging, self._withdrawn = staging_folder(output_dir), output_dir / "work/withdrawn"

    def is_result(self, path: str) -> bool:
        """Whether a job's output is one that is published."""
        return Path(path).is_relative_to(self._staging)

    def staged(self, path: str) -> str:
        """Where a job writes the file that is published as `path`. Other paths stay as they are."""
        name = Path(os.path.relpath(path, self.output_dir))
        is_other = name.parts[:1] in {(top,) for top in _NOT_PUBLISHED}
        is_input = Path(path).resolve() in map(Path.resolve, self._input_files)
        return path if is_other or is_input else str(self._staging / name)

    def begin(self, is_locking: bool) -> None:
        """Keep other runs out, and end a publication that was cut off."""
        if self.output_dir.exists() and not os.access(self.output_dir, os.W_OK):
            return
        with self._writing():
            if is_locking:
                lock.hold(self.output_dir, self._locks_of_snakemake())
            publication.finish_publishing(self.output_dir)
            for path, copy in keep_edits(self.output_dir, self.digests):
                _tell(f"Warning: {path} was edited, so it is saved as {copy} and made again.")

    def announce(self, planned: Sequence[Planned], cores: int, is_real: bool) -> None:
        """Prepare a real run and warn of a lack of room, or give a dry run the whole forecast."""
        costs = [each.cost for each in planned]
        if is_real and planned:
            with self._writing():
                made = {path for each in planned for path in each.job.output}
                read = {path for each in planned for path in each.job.input}
                publication.refuse_if_read_only(self.output_dir)
                publication.restage(self.output_dir, read - made)
            for warning in disk_warnings(costs, cores, self.output_dir):
                _tell(f"Warning: {warning}")
        elif PLAN_FILE in os.environ:
            plan = [(each.job.description(), each.script, each.cost) for each in planned]
            Path(os.environ[PLAN_FILE]).write_text(json.dumps(plan))
        elif planned:
            lines = (f"  {name:<8}{text}" for name, text in forecast(costs, cores, self.output_dir))
            _tell("\n".join(["Forecast for these steps:", *lines]), is_for_the_end=True)

    def conclude(
        self, jobs: Sequence[Job], is_whole: bool, names_results: bool, allowed: Collection[str]
    ) -> None:
        """Publish the results of `jobs`, provided that every one of them is current.

        A partial run replaces finished results only if its targets name results. If only some rules
        are `allowed`, the user answers for the files of the others, and settings.json does not.
        """
        due = [(job.rule, why) for job in jobs if (why := why_due(job, self.digests))]
        for rule, why in due:
            if not (is_whole or names_results):
                return
            if not allowed or rule in allowed:
                raise InputError(f"nothing was published, because {why}, so run again.")
        outputs = {path for job in jobs for path in job.output if self.is_result(path)}
        if due:
            _tell(f"Warning: {due[0][1]}, so these results may not be those of this study.")
            outputs = {p for p in outputs - {str(self._staging / SEAL)} if Path(p).exists()}
            is_whole = False
        change = self._change_to(outputs, due)
        with self._writing():
            if is_whole:
                change.carry_out(keeps_withdrawn=False)
                remove(self._withdrawn)
                remove(staged_report(self.output_dir))
                remove_leftovers(jobs, self.output_dir)
                self.digests.forget_others()
            elif change.arriving:
                self._publish_a_part(change, names_results)

    def delete_results(self) -> None:
        """Take every published result away."""
        with self._writing():
            self._change_to([], "no study").carry_out(keeps_withdrawn=False)

    def _change_to(self, outputs: Collection[str], doubts: Any) -> Publication:
        """Results that were published with other `doubts` count as those of another study."""
        return Publication(
            self.output_dir,
            (Path(path).relative_to(self._staging).as_posix() for path in outputs),
            digest_of([self._study, doubts, [self.digests(path) for path in self._input_files]]),
            [path.resolve() for path in self._input_files],
            self.digests,
        )

    def _publish_a_part(self, change: Publication, names_results: bool) -> None:
        if not names_results and (self.output_dir / SEAL).exists():
            _tell(f"{self.output_dir} keeps its last finished results until a whole run ends.")
            return
        is_first = not (self._withdrawn / SEAL).exists()
        change.carry_out(keeps_withdrawn=is_first)
        if change.leaving and is_first:
            _tell(
                f"Results of other settings or inputs were moved to {self._withdrawn}, where they "
                "stay until a whole run ends."
            )

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Put a full disk, or a file that may not be changed, in one sentence."""
        try:
            with explaining_a_full_disk(self.output_dir):
                yield
        except OSError as error:
            raise InputError(
                f"{error.filename or self.output_dir} cannot be changed ({error.strerror}), so "
                "close it or make it writable, and run again."
            ) from None

    def _locks_of_snakemake(self) -> list[Path]:
        """Those that name this study's files. Another study may be running from the same folder."""
        return [
            path
            for path in Path(".snakemake", "locks").glob("*.lock")
            if f"\n{self.output_dir / 'work'}/" in "\n" + path.read_text(errors="replace")
        ]


_NOT_PUBLISHED = ("..", "work", "logs", "benchmarks", "simulated_inputs")


def _tell(text: str, is_for_the_end: bool = False) -> None:
    """Log a message that the progress display shows as it is."""
    _log.warning(text, extra={"plain": text, "is_for_the_end": is_for_the_end})
