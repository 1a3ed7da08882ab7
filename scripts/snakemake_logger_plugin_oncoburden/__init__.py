"""`--logger oncoburden`: Snakemake's log as one line for each step, with its errors at the end."""

import logging
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from snakemake_interface_logger_plugins.base import LogHandlerBase

_ERROR_IN_A_LOG = re.compile(
    r"^ERROR:root:(.*?)(?=^(?:INFO|WARNING|ERROR):|\Z)", re.DOTALL | re.MULTILINE
)
_STOPPING = ("Terminating processes on user request", "Will exit after finishing")
_ADVICE = {
    "LockException": (
        "another run is using this folder or was killed, so make sure that it has ended, and then "
        "run this command once with --unlock."
    ),
}


class LogHandler(LogHandlerBase):
    """Prints the steps as they start. Snakemake's log file still gets everything."""

    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False
    latest: ClassVar["LogHandler | None"] = None
    """The one that Snakemake made last, which `oncoburden run` asks how the run went."""

    def __post_init__(self) -> None:
        # Snakemake imports every plugin at its start, before a Snakefile has chosen its library.
        from oncoburden._cli.terminal import complain, say

        LogHandler.latest, self._say, self._complain = self, say, complain
        self.started = 0
        self.is_interrupted = self._has_closed = False
        self.failed_jobs: dict[int, Sequence[str]] = {}
        self._start = time.monotonic()
        self._total = 0
        self._idle = 0  # The rule `all` is a job that does nothing.
        self._messages: dict[int, str] = {}
        self._other_errors: list[str] = []
        self._for_the_end: list[str] = []

    @property
    def elapsed(self) -> str:
        minutes, seconds = divmod(round(time.monotonic() - self._start), 60)
        return f"{minutes}:{seconds:02}"

    def emit(self, record: logging.LogRecord) -> None:
        facts = vars(record)
        match str(getattr(facts.get("event"), "value", "")):
            case "run_info" if "stats" in facts:
                self._total = facts["stats"]["total"]
                self._idle = facts["stats"].get("all", 0)
            case "progress":
                self._total = facts["total"]
            case "job_info" if facts["rule_name"] != "all":
                self._announce(facts["jobid"], facts["rule_msg"] or facts["rule_name"])
            case "job_error":
                self.failed_jobs[facts["jobid"]] = facts["log"]
            case _ if record.levelno >= logging.ERROR:
                # Users know a result by the path at which it is published.
                said = record.getMessage().strip().replace("work/results/", "")
                self._other_errors.append(_ADVICE.get(facts.get("exception", ""), said))
            case _ if facts.get("is_for_the_end"):
                self._for_the_end.append(facts["plain"])
            case _ if "plain" in facts:
                self._say(facts["plain"])
            case _ if record.getMessage().startswith(_STOPPING):
                self.is_interrupted = True

    def close(self) -> None:
        """Print what was kept for the end. The jobs of a run that was stopped fail by no fault."""
        for text in self._for_the_end:
            self._say(text)
        for error in [] if self.is_interrupted or self._has_closed else self.errors():
            self._complain(error)
        self._for_the_end, self._has_closed = [], True
        super().close()

    def errors(self) -> list[str]:
        """What went wrong, each once. After a failed step, Snakemake's own errors only echo it."""
        of_jobs = [self._failure(job, logs) for job, logs in self.failed_jobs.items()]
        return list(dict.fromkeys(of_jobs or self._other_errors))

    def _announce(self, job: int, message: str) -> None:
        self.started += job not in self._messages
        self._messages[job] = message
        total = str(max(self._total - self._idle, self.started))
        clock = "" if self.common_settings.dryrun else f"{self.elapsed:>6}"
        self._say(f"{clock}  [{self.started:>{len(total)}}/{total}] {message}")

    def _failure(self, job: int, logs: Sequence[str]) -> str:
        step, text = f'the step "{self._messages.get(job, job)}"', ""
        with suppress(OSError, IndexError):
            text = Path(logs[0]).read_text(encoding="utf-8", errors="replace")
        if not (found := _ERROR_IN_A_LOG.findall(text)):
            return (
                f"{step} ended without a message. It may have been stopped, or have run out of "
                "memory: try fewer --cores. Snakemake's own log is in .snakemake/log."
            )
        message = str(found[-1]).strip()
        if "Traceback (most recent call last)" not in message:
            return message
        cause = re.findall(r"^[\w.]+(?:Error|Exception)\b.*", message, re.MULTILINE)
        return (
            f"{step} failed unexpectedly: {(cause or message.splitlines())[-1]}\n"
            f"The details are in {logs[0]}. Unless disk or memory is full, this is a fault in "
            "oncoburden: please report it with that file."
        )
