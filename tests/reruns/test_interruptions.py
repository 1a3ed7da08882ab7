"""A real study is stopped from outside, and must go on to the numbers of an undisturbed run.

ONCOBURDEN_TEST_INTERRUPTIONS=1 adds a run that is stopped at every job, which takes two minutes.
"""

import itertools
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import pandas as pd
import pytest

from smallest_study import (
    ONCOBURDEN,
    SNAKEMAKE,
    assert_same_numbers,
    finish,
    start,
    stop,
    write_study,
)

PLAIN, COMMAND = [*SNAKEMAKE, "--cores", "1"], [*ONCOBURDEN, "--cores", "1"]
ROOM = 500_000


def stopped(command, folder, how, has_come):
    """Signal the run's whole group once `has_come()`. False if it had finished before."""
    process = start(command, folder)
    while process.poll() is None and not has_come():
        time.sleep(0.002)
    if process.returncode is None:
        stop(process, how)
    else:
        assert process.returncode == 0, process.stdout.read()
    return process.returncode != 0


def leftovers(results):
    return [*results.rglob(".*.partial"), *results.glob("work/publishing")]


@pytest.fixture(scope="module")
def disk(tmp_path_factory):
    """A small disk of its own, where one may be mounted."""
    folder = tmp_path_factory.mktemp("disk")
    mount = ["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", folder]
    is_mounted = subprocess.run(mount, capture_output=True).returncode == 0
    yield folder
    if is_mounted:
        subprocess.run(["umount", folder], check=True)


@contextmanager
def nearly_full(disk):
    """Gives the options for starting a run that has room for small files only."""
    if not disk.is_mount():
        yield {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (ROOM, ROOM))}
        return
    draws = (disk / "results" / "draws" / "incidence" / "lung.nc").stat().st_size
    assert draws > 4 * ROOM
    (disk / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - ROOM))
    yield {}
    (disk / "ballast").unlink()


def test_a_killed_run_and_a_full_disk_end_in_the_same_numbers(disk, tmp_path):
    cases, results = write_study(disk), disk / "results"
    half_filled = results / "work" / "sources" / "cases"
    assert stopped(COMMAND, disk, signal.SIGKILL, lambda: any(half_filled.glob("*.parquet")))
    assert any(disk.glob(".snakemake/locks/*"))
    assert "Reading the locations" not in finish(PLAIN, disk)
    totals = pd.read_parquet(results / "estimates").query(
        "location == 'Ruritania' and metric == 'number' and age == 'all' and sex == 'both'"
    )
    assert totals["val"].sum() == pytest.approx(cases)
    shutil.copytree(results, tmp_path / "first")

    with nearly_full(disk) as options:
        said = finish([*COMMAND, "--config", "draws=4000"], disk, status=1, **options)
    assert "Error: the disk is full" in said
    assert len([line for line in said.splitlines() if not re.match(r"Warning|.*\] ", line)]) == 1
    assert_same_numbers(results, tmp_path / "first")
    assert (results / "settings.json").exists()
    assert not any(results.rglob(".*.partial"))

    finish(COMMAND, disk)
    assert_same_numbers(results, tmp_path / "first")
    assert (results / "settings.json").exists()
    assert not leftovers(results)


@pytest.mark.skipif(
    not os.getenv("ONCOBURDEN_TEST_INTERRUPTIONS"), reason="set ONCOBURDEN_TEST_INTERRUPTIONS=1"
)
def test_a_run_that_is_stopped_again_and_again_equals_a_clean_one(tmp_path):
    clean, troubled = tmp_path / "clean", tmp_path / "troubled"
    write_study(clean)
    write_study(troubled)
    finish(PLAIN, clean)
    chance, seen = random.Random(0), set()

    def something_new_is_written():
        for folder, _, names in os.walk(troubled / "results"):
            for path in {os.path.join(folder, name) for name in names} - seen:  # noqa: PTH118
                seen.add(path)
                if "/logs" not in path and chance.random() < 0.25:
                    return True
        return False

    ways = itertools.product([signal.SIGKILL, signal.SIGINT, signal.SIGTERM], [PLAIN, COMMAND])
    for stops, (how, command) in enumerate(itertools.cycle(ways)):
        assert stops < 100
        if not stopped(command, troubled, how, something_new_is_written):
            break
    print(f"Stopped {stops} times")
    assert stops >= 6
    assert_same_numbers(troubled / "results", clean / "results")
    assert not leftovers(troubled / "results")
