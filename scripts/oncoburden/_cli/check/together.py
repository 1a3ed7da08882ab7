"""The faults that show only when the sources meet: missing denominators, and gaps in the grid.

A dry run of the workflow says which jobs there are. The first of them are then run in this process,
in a folder that is thrown away.
"""

import io
import json
import os
import runpy
import subprocess
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from oncoburden._cli.workflow import WORKFLOW
from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._running.job import Job
from oncoburden._running.run import PLAN_FILE, Planned
from oncoburden._running.step import run_alone
from oncoburden._settings.study import Study


class Rehearsal:
    """The `jobs` of a whole run in their order, some of which can be tried."""

    def __init__(self, jobs: list[Planned], unusable: Collection[Path]) -> None:
        self.jobs = jobs
        self.problems: list[str] = []
        self.accounts: list[Account] = []
        self._makers = {path: each for each in jobs for path in each.job.output}
        self._unusable = {str(path.absolute()) for path in unusable}
        self._finished: dict[str, bool] = {}

    def attempt(self, rule: str) -> list[Job] | None:
        """Run a rule's jobs after those that they need. None unless all of them finish."""
        own = [each for each in self.jobs if each.job.rule == rule]
        outcomes = [self._finishes(each) for each in own]
        return [each.job for each in own] if all(outcomes) else None

    def _finishes(self, planned: Planned) -> bool:
        job = planned.job
        if job.name not in self._finished:
            are_ready = [self._is_ready(path) for path in job.input]
            self._finished[job.name] = all(are_ready) and self._run(planned)
        return self._finished[job.name]

    def _is_ready(self, path: str) -> bool:
        """An input file is never downloaded or simulated here."""
        maker = self._makers.get(path)
        if maker is None or not Path(path).is_relative_to(maker.job.scratch):
            return path not in self._unusable and Path(path).exists()
        return self._finishes(maker)

    def _run(self, planned: Planned) -> bool:
        job, folder = planned.job, str(Path(planned.script).parent)
        sys.path.append(folder)
        try:
            with redirect_stdout(io.StringIO()):
                run_alone(job, runpy.run_path(planned.script)["main"])
        except InputError as error:
            self.problems.append(str(error).replace(f"{Path.cwd()}{os.sep}", ""))
            return False
        finally:
            sys.path.remove(folder)
        for path in job.output:
            if Path(path).is_relative_to(job.scratch / "accounts"):
                self.accounts.append(Account.read(path))
        return True


@contextmanager
def planned_jobs(config: Mapping[str, Any], study: Study) -> Iterator[list[Planned]]:
    """The jobs of a first run of the study, with a temporary folder for their results."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        moved: dict[str, Any] = {"output_dir": str(folder / "results")}
        if study.data_dir is not None:
            moved["data_dir"] = str(Path(study.data_dir).absolute())
        elif (simulated := Path(study.output_dir, "simulated_inputs").absolute()).is_dir():
            (folder / "results").mkdir()
            (folder / "results" / simulated.name).symlink_to(simulated)
        (folder / "study.json").write_text(json.dumps({**config, **moved}, default=str))
        command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
        done = subprocess.run(
            [*command, "--configfile", "study.json", "--dry-run", "--cores", "1", "--quiet"],
            cwd=folder,
            env=os.environ | {PLAN_FILE: str(folder / "plan.json")},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            said = (done.stdout + done.stderr).strip()
            raise InputError(said.rpartition("Error: ")[2])
        yield [
            Planned(Job.from_description(description, folder / "results"), script, cost)
            for description, script, cost in json.loads((folder / "plan.json").read_bytes())
        ]
