# The record of the whole run, and what makes every job's result current. See docs/reruns.md.

from snakemake.settings.types import DeploymentMethod

from oncoburden._running.engine import complete_rules, install
from oncoburden._running.fingerprint import library_versions
from oncoburden._running.run import StudyRun

ENVIRONMENT = Path(workflow.basedir, "envs", "oncoburden.yaml")
IN_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
LIBRARIES = library_versions(ENVIRONMENT if IN_CONDA else None)


def code_of_rules(wildcards=None):
    """Without the downloads, whose rules are there only until their files are."""
    return {name: code for name, code in CODE.items() if not name.startswith("download_")}


rule settings:
    input:
        made_in(RESULTS, but="settings"),
    output:
        RESULTS / "settings.json",
    params:
        study=plain(STUDY),
        files=SIMULATED_INPUTS,
        code_of_rules=code_of_rules,
    message:
        "Recording the settings"
    script:
        "../scripts/steps/settings.py"


CODE = complete_rules(
    workflow,
    params={
        "simulated": STUDY.simulate is not None or bool(SIMULATED_INPUTS),
        "round": STUDY.round,
        "formats": formats_of,
        "libraries": LIBRARIES,
        "output_dir": str(OUT),
    },
    resources=DEFAULT_RESOURCES,
    environment=ENVIRONMENT,
)
install(
    workflow,
    StudyRun(
        OUT,
        study=[plain(STUDY) | {"output_dir": ""}, code_of_rules(), LIBRARIES],
        input_files=[*source_files(*STUDY.sources), *PACKAGES, *OUTLINES.values()],
    ),
)


onsuccess:
    workflow.dag.conclude()
