# What every rule needs for a rerun to be exact. See docs/reruns.md.

from oncoburden._core.fingerprint import code_fingerprint
from oncoburden._core.tracking import claim_history

for each in workflow.rules:
    if each.script:
        each.set_params(
            code=code_fingerprint(Path(LIBRARY, "steps", Path(each.script).name)),
            # A change in these reruns a job through the record of its file.
            formats=lambda wildcards, input: formats_of(*input),
        )


onstart:
    claim_history(CLAIM)


HAS_MODELS = STUDY.causes and not OBSERVED and (WORK / "mir").exists()


def waits_for_digests():
    """Snakemake never takes back its decision to rerun a job, so it must not see the models yet.

    --until and --omit-from need to see the whole graph.
    """
    asked = workflow.dag_settings
    return HAS_MODELS and not (asked and (asked.until or asked.omit_from))


def after_digests(*wanted):
    """An input function for the `wanted` files, lists of them, and input functions."""

    def files(wildcards):
        if waits_for_digests():
            checkpoints.digest_data.get()
            left_out()
        flat = [each for some in wanted for each in (some if isinstance(some, list) else [some])]
        return [path for each in flat for path in (each(wildcards) if callable(each) else [each])]

    return files
