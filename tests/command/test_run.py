"""What `run` says when things go wrong. The tutorial's test follows one that goes well."""

import logging
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_oncoburden import LogHandler

ROOT = Path(__file__).parents[2]


def run(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "oncoburden", "run", *arguments],
        env={**os.environ, "PYTHONPATH": str(ROOT / "scripts")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def test_a_bad_row_is_said_once_and_names_reach_no_shell(study):
    name = "cas $(touch hacked) `touch hacked`; é'.csv"
    text = Path("data/cases.csv").read_text()
    Path("data", name).write_text(text.replace("0-4,C18-C21,0", "0-4,C18-C21,-7", 1))
    config = Path("config.yaml")
    config.write_text(config.read_text().replace("path: cases.csv", f'path: "{name}"'))
    out = "sortie $(touch hacked)"
    done = run("-c1", "--config", f"output_dir={out}", "--", f"{out}/work/sources/cases")
    assert done.returncode == 1
    lines = done.stdout.splitlines()
    assert lines[0].endswith("[1/2] Reading the locations")
    assert lines[1].endswith("[2/2] Reading cases")
    assert lines[2].startswith(f'Error: data/{name}, row 3: Cases "-7"')
    assert len(lines) == 5
    assert not list(study.rglob("hacked"))


def test_a_dry_run_lists_the_steps_and_the_graph_is_snakemakes_own(study):
    listed = run("--dry-run", "--directory", study).stdout
    assert "] Reading deaths\n" in listed
    assert listed.endswith("steps would run.\n")
    assert "digraph" in run("--rulegraph").stdout
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        ("INFO:root:x\nERROR:root:two\n  lines\n", "two\n  lines"),
        (
            "ERROR:root:The step failed\nTraceback (most recent call last):\n  x\nKeyError: 'a'\n",
            "the step \"Fitting\" failed unexpectedly: KeyError: 'a'\nThe details are in",
        ),
        ("", 'the step "Fitting" ended without a message'),
    ],
)
def test_a_failed_step_is_explained_from_its_log(tmp_path, log, expected):
    (tmp_path / "step.log").write_text(log)
    progress = LogHandler(SimpleNamespace(dryrun=False), None)
    for facts in (
        {"event": LogEvent.JOB_INFO, "jobid": 3, "rule_name": "fit", "rule_msg": "Fitting"},
        {"event": LogEvent.ERROR, "levelno": logging.ERROR, "msg": "CalledProcessError"},
        {"event": LogEvent.JOB_ERROR, "jobid": 3, "log": [str(tmp_path / "step.log")]},
    ):
        progress.emit(logging.makeLogRecord({"name": "test", "levelno": logging.INFO, **facts}))
    (error,) = progress.errors()
    progress.close()
    assert error.startswith(expected)
