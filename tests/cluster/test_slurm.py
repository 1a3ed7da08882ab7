"""The example study through a real Slurm. It needs root, slurm-wlm and munge, and ten minutes."""

import os
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pytest

from cluster.slurm import running_slurm
from smallest_study import ROOT, SNAKEMAKE, assert_same_numbers, finish

pytestmark = pytest.mark.skipif(
    not os.getenv("ONCOBURDEN_TEST_SLURM"), reason="set ONCOBURDEN_TEST_SLURM=1"
)


def jobs(states="all"):
    command = ["squeue", "--noheader", f"--states={states}", "--format=%i|%k|%m|%l|%T"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    columns = ["id", "comment", "memory", "time", "state"]
    table = pd.DataFrame([line.split("|") for line in lines], columns=columns, dtype=str)
    return table.assign(rule=table["comment"].str.replace("^rule_|_wildcards.*", "", regex=True))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The output folder and Slurm's jobs. One is killed, as if it had run out of memory."""
    folder = tmp_path_factory.mktemp("cluster")
    shutil.copy(ROOT / "config.yaml", folder)
    # The path of a socket must be short.
    with (
        TemporaryDirectory() as name,
        running_slurm(Path(name)) as commands,
        pytest.MonkeyPatch.context() as patch,
        ThreadPoolExecutor() as pool,
    ):
        patch.setenv("PATH", str(commands), prepend=os.pathsep)
        command = [*SNAKEMAKE, "--profile", ROOT / "profiles" / "slurm", "--slurm-no-account"]
        running = pool.submit(finish, command, folder)
        while not (running.done() or (folder / "results" / "logs" / "codcorrect.log").exists()):
            time.sleep(0.05)
        for job in jobs("running").query("rule == 'codcorrect'")["id"]:
            subprocess.run(["scancel", "--signal=ABRT", "--full", job], check=True)
        running.result()
        return folder / "results", jobs().astype({"id": int}).sort_values("id")


def test_the_numbers_are_those_of_a_local_run(run, tmp_path):
    shutil.copy(ROOT / "config.yaml", tmp_path)
    finish([*SNAKEMAKE, "--cores", "2"], tmp_path)
    assert_same_numbers(run[0], tmp_path / "results")


def test_the_models_are_submitted_and_small_jobs_are_not(run):
    submitted = run[1]["rule"].value_counts()
    assert submitted["fit_codem"] == 8
    assert not {"locations", "ledger", "deaths", "reduce_noise"} & set(submitted.index)


def test_a_killed_job_is_tried_again_with_twice_the_memory(run):
    attempts = run[1].query("rule == 'codcorrect'")
    assert attempts["state"].tolist() == ["FAILED", "COMPLETED"]
    first, second = (
        float(text[:-1]) * {"M": 1, "G": 1024}[text[-1]] for text in attempts["memory"]
    )
    assert second == 2 * first
