# Every rule's threads, memory and time, from the study's size. See docs/cluster.md.

from snakemake.settings.types import Quietness

from oncoburden._running.costs import Job, rule_of
from oncoburden._running.forecast import disk_warnings, forecast
from oncoburden._running.requests import (
    THREADS,
    local_rules,
    megabytes_to_request,
    minutes_to_request,
)
from oncoburden._running.size import Size

SIZE = Size(STUDY)


def requested(amount, name):
    return lambda wildcards, attempt: amount(Job(name, dict(wildcards.items())), SIZE, attempt)


for each in workflow.rules:
    if each.script:
        # What --set-threads and --set-resources say stands.
        given = workflow.resource_settings.overwrite_resources.get(each.name, {})
        if each.name not in workflow.resource_settings.overwrite_threads:
            each.resources["_cores"] = THREADS
        if not any(key.startswith("mem") for key in given):
            each.resources["mem_mb"] = requested(megabytes_to_request, each.name)
        if "runtime" not in given:
            each.resources["runtime"] = requested(minutes_to_request, each.name)
        if rule_of(each.name).place == "local":
            workflow.localrules(each.name)


def jobs_at_a_time():
    settings = workflow.resource_settings
    return min(settings.nodes or settings.cores or 1, 1000)


def tell_forecast():
    due = [job for job in workflow.dag.needrun_jobs(exclude_finished=False) if job.rule.script]
    if not due or Quietness.ALL in (workflow.output_settings.quiet or ()):
        return
    if any(path.flags.get("checkpoint_target") for job in workflow.dag.jobs for path in job.input):
        print("More steps may follow these, depending on the data. The whole study takes:")
        jobs = None
    else:
        print("Forecast for these steps, with the disk of the whole study:")
        jobs = [Job(job.rule.name, job.wildcards_dict) for job in due]
    for label, text in forecast(SIZE, jobs_at_a_time(), jobs):
        print(f"  {label:<8}{text}")


def execute_with_forecast(executor_plugin, execute=workflow.execute, **options):
    """Snakemake has no hook for a dry run, and knows only now where the jobs will go."""
    kind = executor_plugin.common_settings
    if workflow.is_main_process and not kind.dryrun_exec:
        if kind.non_local_exec:
            workflow.localrules(*local_rules(SIZE))
        for warning in disk_warnings(SIZE, jobs_at_a_time()):
            print(f"Warning: {warning}", file=sys.stderr, flush=True)
    outcome = execute(executor_plugin=executor_plugin, **options)
    if kind.dryrun_exec:
        tell_forecast()
    return outcome


workflow.execute = execute_with_forecast
