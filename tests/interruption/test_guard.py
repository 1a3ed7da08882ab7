"""Moments that a real study passes too quickly, held open by a toy workflow."""

import json
import os
import signal
import sys
import threading
import time
from pathlib import Path

import pytest
from oncoburden._running.unfinished import Unfinished

from oncoburden._core.errors import InputError
from oncoburden._running.lock import holding, joining
from smallest_study import finish, start


def toy(value):
    snakefile = Path(__file__).with_name("toy.smk")
    return [sys.executable, "-m", "snakemake", "-c1", "-s", snakefile, "--config", f"value={value}"]


def held_half_way(value, folder):
    (folder / "hold").touch()
    process = start(toy(value), folder)
    while not (folder / "results" / ".folder.partial").exists():
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.01)
    return process


def test_nothing_half_made_or_outdated_survives_behind_a_checkpoint(tmp_path):
    results = tmp_path / "results"
    process = held_half_way(1, tmp_path)
    try:
        assert f"another run is writing to results (process {process.pid} " in finish(
            toy(1), tmp_path, status=1
        )
        assert (results / "folder" / "first").exists()
        assert any(tmp_path.glob(".snakemake/locks/*"))
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
    (tmp_path / "hold").unlink()
    finish(toy(1), tmp_path)
    assert (results / "settings.json").read_text() == "1\n1\n"

    # Snakemake records the value 2 as done, although its job fails.
    (tmp_path / "fail").touch()
    finish(toy(2), tmp_path, status=1)
    (tmp_path / "fail").unlink()
    process = held_half_way(2, tmp_path)
    os.killpg(process.pid, signal.SIGTERM)
    process.communicate()
    assert (results / "work" / "passing").read_text() == "2\n"
    assert {path.name for path in results.iterdir()} == {"logs", "work"}


def test_a_run_waits_for_the_job_of_a_dead_run_and_its_queued_jobs_do_nothing(
    tmp_path, monkeypatch
):
    with holding(tmp_path, "", []):
        of_the_dead_run = os.environ["ONCOBURDEN_RUN"]
        job = joining()
        job.__enter__()
    timer = threading.Timer(0.2, job.__exit__, (None, None, None))
    began = time.monotonic()
    timer.start()
    with holding(tmp_path, "", []), monkeypatch.context() as patch:
        assert time.monotonic() - began >= 0.2
        patch.setenv("ONCOBURDEN_RUN", of_the_dead_run)
        with pytest.raises(InputError, match="the run that started this job has ended"), joining():
            pass


def test_a_job_refuses_a_configuration_that_was_edited_during_the_run(tmp_path):
    with holding(tmp_path, "seed 0", []):
        with joining("seed 0"):
            pass
        with pytest.raises(InputError, match="configuration has changed"), joining("seed 1"):
            pass


def test_the_lock_of_a_run_on_another_machine_is_left_alone(tmp_path):
    lock, description = tmp_path / "0.output.lock", tmp_path / "logs" / "run.lock"
    lock.touch()
    description.parent.mkdir()
    description.write_text(json.dumps({"id": "a", "host": "elsewhere", "process": 7}))
    with (
        pytest.raises(InputError, match=r"process 7 on elsewhere.*--unlock"),
        holding(tmp_path, "", [lock]),
    ):
        pass
    assert lock.exists()
    assert "elsewhere" in description.read_text()


def test_only_unfinished_outputs_inside_the_output_folder_are_swept(tmp_path):
    names = ("out/cause=é/half", "out/finished", "out/updated", "download")
    half, finished, updated, download = paths = [tmp_path / name for name in names]
    half.parent.mkdir(parents=True)
    unfinished = Unfinished(tmp_path / "out")
    for path in paths:
        unfinished.begin(path, is_updated=path == updated)
        path.touch()
    unfinished.finish([finished])
    unfinished.sweep()
    assert [path for path in paths if path.exists()] == [finished, updated, download]
    assert set(unfinished.outputs()) == {half, updated}
