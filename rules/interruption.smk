# A run that was killed, failed or filled the disk goes on where it stopped.
#
# Snakemake's own marks are not enough. It does not look for them behind a checkpoint, and it
# records a failed job's new settings as done, after which nothing calls for a temporary output.
# It has no hooks for these moments, so a few of its methods are wrapped.

import hashlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from snakemake.io import is_flagged

from oncoburden._core.disk import explaining_a_full_disk
from oncoburden._running.lock import holding, joining
from oncoburden._running.unfinished import Unfinished

UNFINISHED = Unfinished(OUT)


def locks_of_snakemake():
    """Those that name this study's files. Another study may be running from the same folder."""
    return [
        lock
        for lock in Path(".snakemake", "locks").glob("*.lock")
        if f"\n{WORK}/" in "\n" + lock.read_text(errors="replace")
    ]


def single_jobs(*jobs):
    return [each for job in jobs for each in (job if job.is_group() else [job])]


def changes_results(job):
    outputs = [Path(path) for path in job.output if Path(path).is_relative_to(OUT)]
    folders = {path.relative_to(OUT).parts[0] for path in outputs}
    is_published = bool(folders - {"work", "report", "simulated_inputs"})
    return is_published or job.rule.name.startswith("remove_stale")


def withdraw_settings(dag):
    """Results that are partly new have no settings.json, until the run is through."""
    if all(dag.needrun(job) for job in dag.jobs if job.rule.name == "settings"):
        Path(rules.settings.output[0]).unlink(missing_ok=True)


def keep_marks(dag, background):
    register_running, finish = dag.register_running, dag.finish

    def register_and_mark(jobs):
        for job in single_jobs(*jobs):
            if changes_results(job):
                withdraw_settings(dag)
            for path in job.output:
                UNFINISHED.begin(Path(path), is_updated=is_flagged(path, "update"))
        register_running(jobs)

    async def finish_and_unmark(job, **options):
        outputs = [Path(path) for each in single_jobs(job) for path in each.output]
        background.submit(UNFINISHED.finish, outputs)
        return await finish(job, **options)

    dag.register_running, dag.finish = register_and_mark, finish_and_unmark


@contextmanager
def resuming(is_trial):
    """A trial, which is a dry run or --touch, starts no job."""
    settings, build_dag = workflow.execution_settings, workflow._build_dag
    may_resume = not settings.ignore_incomplete
    workflow.dag_settings.force_incomplete = may_resume

    def build_with_unfinished_jobs():
        if may_resume:
            workflow.dag.forcefiles.update(map(str, UNFINISHED.outputs()))
        build_dag()
        if not is_trial:
            keep_marks(workflow.dag, background)

    workflow._build_dag = build_with_unfinished_jobs
    with ExitStack() as stack:
        if not is_trial:
            stack.enter_context(explaining_a_full_disk(OUT))
        # Without the lock, the marks may be those of a run that is still going.
        if settings.lock and not is_trial and (os.access(OUT, os.W_OK) or not OUT.exists()):
            stack.enter_context(holding(OUT, settings_digest(), locks_of_snakemake()))
            if may_resume:
                UNFINISHED.sweep()
            if not settings.keep_incomplete:
                stack.callback(UNFINISHED.sweep)
        background = stack.enter_context(ThreadPoolExecutor(max_workers=1))
        yield


def settings_digest():
    return hashlib.sha256(STUDY.model_dump_json().encode()).hexdigest()


def execute_safely(executor_plugin, execute=workflow.execute, **options):
    kind = executor_plugin.common_settings
    try:
        with (
            resuming(is_trial=kind.dryrun_exec or kind.touch_exec)
            if workflow.is_main_process
            else joining(settings_digest())
        ):
            return execute(executor_plugin=executor_plugin, **options)
    except InputError as error:
        raise WorkflowError(str(error)) from None


workflow.execute = execute_safely
