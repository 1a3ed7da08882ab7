# The checked configuration, and the paths and parameters that all stages share.

import os
import re
import sys
from pathlib import Path

LIBRARY = str(Path(workflow.basedir, "scripts"))
sys.path.insert(0, LIBRARY)
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [LIBRARY, os.getenv("PYTHONPATH")]))

from oncoburden._core.errors import InputError
from oncoburden._core.interpreter import safe_for_a_shell
from oncoburden._settings.extends import extended
from oncoburden._sources.preflight import check_files
from oncoburden._settings.load import load_study
from oncoburden._sources.simulated import simulated_files

sys.executable = safe_for_a_shell(sys.executable)

try:
    STUDY = load_study(
        extended(config, workflow.configfiles), ", ".join(map(str, workflow.configfiles))
    )
    check_files(STUDY)
except InputError as error:
    print(f"\nError: {error}\n", file=sys.stderr)
    sys.exit(1)

OUT = Path(STUDY.output_dir)
WORK = OUT / "work"
DATA = Path(STUDY.data_dir or OUT / "simulated_inputs")
SIMULATED_INPUTS = simulated_files(STUDY)
ENVIRONMENT = str(Path(workflow.basedir, "envs", "oncoburden.yaml"))
OBSERVED = STUDY.mode == "observed"
SIMULATED = STUDY.simulate is not None or bool(SIMULATED_INPUTS)


wildcard_constraints:
    cause="|".join(STUDY.causes),
    sex="male|female",
    source="[A-Za-z0-9_-]+",


def step(**settings):
    """A rule's params: its own settings, so that a change in any other does not rerun it."""
    plain = {
        name: value.model_dump(mode="json") if hasattr(value, "model_dump") else value
        for name, value in settings.items()
    }
    return {"simulated": SIMULATED, "round": STUDY.round, **plain}


def source_settings(role):
    return {name: spec.model_dump(mode="json") for name, spec in STUDY.sources_of(role).items()}


def log_of(name):
    return OUT / "logs" / f"{name}.log"


def benchmark_of(name):
    return OUT / "benchmarks" / f"{name}.tsv"


def account_of(name):
    return WORK / "accounts" / f"{name}.json"
