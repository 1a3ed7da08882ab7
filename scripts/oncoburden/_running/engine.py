"""The only code that relies on Snakemake's internals, and why pyproject.toml caps its version.

Snakemake finds the graph, and schedules and runs its jobs. It has no public way to do three things,
so `install` gives it a subclass of its `DAG`. The numbers are issues of snakemake/snakemake.

- To let a workflow say which jobs are due. Its own choice rests on dates and on .snakemake/ (1694,
  2011), and it may record a failed job as done (3808).
- To accept an input that is dated ahead of the clock (3254).
- To keep a target in place until its successor is ready: it deletes outputs before a job starts,
  and calls no handler in a dry run or when no job is due.
"""

import atexit
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import snakemake.workflow
from snakemake.dag import DAG
from snakemake.jobs import Reason

from oncoburden._core.errors import InputError
from oncoburden._running.costs import FORECAST
from oncoburden._running.fingerprint import code_fingerprint
from oncoburden._running.job import Job, job_name
from oncoburden._running.lock import refuse_if_abandoned
from oncoburden._running.records import why_due
from oncoburden._running.run import Planned, StudyRun

_REQUEST = "\n    threads={threads}, mem_mb={resources.mem_mb}, runtime={resources.runtime}"
_FILE_ARGUMENTS = ("targetfiles", "forcefiles", "priorityfiles", "untilfiles", "omitfiles")
_OVERRIDDEN = ("update_needrun", "check_output_mtime", "postprocess", "clean")


@contextmanager
def plain_errors() -> Iterator[None]:
    """End Snakemake with a user's error as it is worded, without a file and line of our own."""
    try:
        yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        sys.exit(1)


def complete_rules(
    workflow: Any, params: Mapping[str, Any], resources: Mapping[str, Any], environment: Path
) -> dict[str, str]:
    """Give each rule what all have, and return the digest of each one's code.

    That is `params` and its `code`, a log, a benchmark and the conda `environment`, and `resources`
    unless it states its own.
    """
    output_dir, code = Path(params["output_dir"]), {}
    for rule in filter(lambda rule: rule.script, workflow.rules):
        code[rule.name] = code_fingerprint(Path(str(rule.basedir), rule.script).resolve())
        rule.set_params(**params, code=code[rule.name])
        name = job_name(rule.name, (f"{{{each}}}" for each in sorted(rule.wildcard_names)))
        rule.log_modifier = rule.benchmark_modifier = rule.output_modifier
        rule.set_log(output_dir / "logs" / f"{name}.log")
        rule.benchmark = output_dir / "benchmarks" / f"{name}.tsv"
        rule.conda_env = str(environment)
        own = rule.ruleinfo.resources[1] if rule.ruleinfo.resources else {}
        given = workflow.resource_settings.overwrite_resources.get(rule.name, {})
        stated = {"mem_mb" if key.startswith("mem") else key for key in (*own, *given)}
        stated |= {"is_light"} if own else set()
        rule.resources.update({key: resources[key] for key in resources.keys() - stated})
        if rule.resources.get("is_light").value:
            workflow.localrules(rule.name)
        # Snakemake prints a job's resources only if its rule has no message.
        if workflow.output_settings.dryrun and rule.message:
            rule.message += _REQUEST
    return code


def install(workflow: Any, run: StudyRun) -> None:
    """Have `run` decide which jobs of `workflow` are due, and publish their results."""

    def check_that_it_was_asked() -> None:
        has_run = workflow.is_main_process and workflow.scheduler is not None
        if has_run and not getattr(workflow.dag, "was_asked", False):
            print(f"Error: {_UNSUPPORTED}", file=sys.stderr, flush=True)
            os._exit(1)

    with plain_errors():
        if not workflow.is_main_process:
            refuse_if_abandoned(run.output_dir)
        if snakemake.workflow.DAG not in (DAG, RecordedDag) or not {*_OVERRIDDEN} <= {*vars(DAG)}:
            raise InputError(_UNSUPPORTED)
    RecordedDag.run = run
    snakemake.workflow.DAG = RecordedDag
    atexit.register(check_that_it_was_asked)


_UNSUPPORTED = (
    "this version of Snakemake does not let oncoburden choose the jobs to run, so install the one "
    "in envs/requirements.txt."
)


class RecordedDag(DAG):
    """A graph whose jobs are due if their records say so."""

    run: StudyRun

    def __init__(self, workflow: Any, *arguments: Any, **options: Any) -> None:
        """Take the lock, and ask for each published file where its job writes it."""
        asked = set(options["targetfiles"])
        for key in _FILE_ARGUMENTS:
            options[key] = set(map(self.run.staged, options[key]))
        # A job that was cut off has no finished record, whatever Snakemake has noted.
        super().__init__(workflow, *arguments, **options | {"ignore_incomplete": True})
        self.was_asked = False
        self._is_real = workflow.is_main_process and workflow.executor_plugin is not None
        self._is_real &= not (workflow.dryrun or workflow.touch)
        self._is_cut_short = any((self.untilrules, self.untilfiles, self.omitrules, self.omitfiles))
        self._names_results = not self._is_cut_short and bool(
            asked - self.targetfiles
            or any(self.run.is_result(path) for rule in self.targetrules for path in rule.output)
        )
        self.run.digests.may_write = self._is_real
        if self._is_real:
            # The only handler is the one that publishes, which --no-hooks would skip unnoticed.
            workflow.execution_settings.no_hooks = False
            with plain_errors():
                self.run.begin(is_locking=workflow.execution_settings.lock)

    async def check_output_mtime(self, *arguments: Any, **options: Any) -> None:
        """Dates mean nothing here."""

    async def update_needrun(self, create_inventory: bool = False) -> None:
        """Find the due jobs, at the start and again after each checkpoint.

        A job that was due only because an input would be remade is then spared if that came out
        the same.
        """
        if not self.workflow.is_main_process:
            return await super().update_needrun(create_inventory)
        self.was_asked = True
        due: set[Any] = set()
        # By their outputs, because a checkpoint may have replaced a running job's object.
        running = {tuple(job.output) for job in self._running}
        for job in (job for level in self.toposorted() for job in level):
            if not (self.finished(job) or tuple(job.output) in running):
                self._reason[job] = _Because(self._why_due(job, due))
            if self._reason[job]:
                due.add(job)
        self._needrun, self._len = due, len(self._finished | due)
        self._checkpoint_jobs = {job for job in due if job.is_checkpoint}
        self._ready_jobs.clear()
        self._n_until_ready.clear()
        self._n_until_ready.update({job: len(due & {*self.dependencies[job]}) for job in due})
        return None

    def _why_due(self, job: Any, due: set[Any]) -> str | None:
        """The reason to run a job, given the `due` jobs before it."""
        if self.rules_allowed_for_needrun and job.rule.name not in self.rules_allowed_for_needrun:
            return None
        if job.rule in self.forcerules or not self.forcefiles.isdisjoint(job.output):
            return "it is forced"
        if earlier := due.intersection(self.dependencies[job]):
            return f"it follows {', '.join(sorted({each.rule.name for each in earlier}))}"
        if job.rule.script and not _awaits_checkpoint(job):
            return why_due(Job.of(job.rule.name, job), self.run.digests)
        return None

    async def postprocess(self, *arguments: Any, **options: Any) -> None:
        """Stand in for `onstart` and `onsuccess`, which a dry or an idle run does not call."""
        await super().postprocess(*arguments, **options)
        if options.get("check_initial") and self.workflow.is_main_process:
            settings = self.workflow.resource_settings
            with plain_errors():
                cores = settings.nodes or settings.cores or 1
                self.run.announce(self._planned(), cores, self._is_real)
            if not self._needrun:
                self.conclude()

    async def clean(self, only_temp: bool = False, dryrun: bool = False) -> None:
        """For --delete-all-output, to which the published results are no job's outputs."""
        await super().clean(only_temp, dryrun)
        if not (only_temp or dryrun):
            with plain_errors():
                self.run.delete_results()

    def _planned(self) -> list[Planned]:
        """Each due job whose inputs are known, after those that it needs."""
        return [
            Planned(
                Job.of(job.rule.name, job),
                str(Path(str(job.rule.basedir), job.rule.script)),
                {name: job.resources[name] for name in FORECAST},
            )
            for level in self.toposorted()
            for job in sorted(level, key=lambda job: job.output[:1])
            if job.rule.script and self.needrun(job) and not _awaits_checkpoint(job)
        ]

    def conclude(self) -> None:
        """Check every job's record once more, and publish."""
        if self._is_real:
            jobs = [Job.of(job.rule.name, job) for job in self.jobs if job.rule.script]
            wants_all = any(rule.name == self.workflow.default_target for rule in self.targetrules)
            is_whole, allowed = wants_all and not self._is_cut_short, self.rules_allowed_for_needrun
            with plain_errors():
                self.run.conclude(jobs, is_whole, self._names_results, allowed)


class _Because(Reason):
    """A reason to run a job, in our words."""

    def __init__(self, why: str | None) -> None:
        super().__init__()
        self.forced, self._why = why is not None, why

    def get_names(self) -> Iterator[str]:
        yield "their records are not current, or they are forced"

    def __str__(self) -> str:
        return str(self._why)


def _awaits_checkpoint(job: Any) -> bool:
    """Whether the job's inputs are not yet known."""
    return any(path.flags.get("checkpoint_target") for path in job.input)
