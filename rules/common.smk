# The checked configuration, and the paths and helpers that all stages share.

import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.basedir, "scripts")))

from oncoburden._running.digests import staging_folder
from oncoburden._running.engine import plain_errors
from oncoburden._running.interpreter import safe_for_a_shell
from oncoburden._settings.extends import extended
from oncoburden._settings.load import load_study
from oncoburden._sources.preflight import check_files
from oncoburden._sources.simulated import simulated_files

sys.executable = safe_for_a_shell(sys.executable)

with plain_errors():
    STUDY = load_study(
        extended(config, workflow.configfiles, workflow.config_settings.config_args),
        ", ".join(map(str, workflow.configfiles)),
    )
    check_files(STUDY)

OUT = Path(STUDY.output_dir)
WORK = OUT / "work"
# Whatever a rule writes here is made by every whole run, and published in OUT at its end.
RESULTS = staging_folder(OUT)
# Whatever a rule writes here is gathered in the ledger.
ACCOUNTS = WORK / "accounts"
# The rules that run only for a file which is asked for as a target.
ON_REQUEST = set()
DATA = Path(STUDY.data_dir or OUT / "simulated_inputs")
SIMULATED_INPUTS = simulated_files(STUDY)
OBSERVED = STUDY.mode == "observed"
# A priority. The longest jobs are those of sums, which wait for the draws of their last member.
BEFORE_SUMS = 20


wildcard_constraints:
    cause="|".join(STUDY.causes),
    sex="male|female",
    source="[A-Za-z0-9_-]+",


def plain(section):
    """Settings as the plain data that a param must be."""
    return section.model_dump(mode="json") if hasattr(section, "model_dump") else section


def source_settings(role):
    return {name: plain(spec) for name, spec in STUDY.sources_of(role).items()}


def ranked_sources(role):
    """Pairs of a name and its settings, in the order that decides which source wins."""
    return list(source_settings(role).items())


def account_of(name):
    return ACCOUNTS / f"{name}.json"
