"""Publishing, digests and locks, at moments that a real study passes too quickly."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest

from oncoburden._core.errors import InputError
from oncoburden._running import lock, publication
from oncoburden._running.digests import Digests, staging_folder
from oncoburden._running.publication import Publication, finish_publishing
from reruns.editable import published
from smallest_study import ROOT

OLD = {"settings.json": b"1", "a/x": b"old", "a/gone": b"old", "b/same": b"same"}
NEW = {"settings.json": b"2", "a/x": b"new", "c/added": b"new", "b/same": b"same"}


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).unlink(missing_ok=True)
        (folder / name).write_bytes(content)


def publish(folder, files, spared=()):
    write(staging_folder(folder), files)
    Publication(folder, files, str(files), spared, Digests(folder)).carry_out(False)


@pytest.mark.parametrize("moves", range(7))
def test_a_publication_that_is_cut_off_has_no_seal_and_is_finished(tmp_path, monkeypatch, moves):
    publish(tmp_path, OLD)
    allowed, move = iter(range(moves)), publication._move

    def dying(*paths):
        if next(allowed, None) is None:
            raise SystemExit
        move(*paths)

    with monkeypatch.context() as patch:
        patch.setattr(publication, "_move", dying)
        try:
            publish(tmp_path, NEW)
        except SystemExit:
            assert moves < 6
    assert published(tmp_path) in (OLD, NEW) or "settings.json" not in published(tmp_path)
    finish_publishing(tmp_path)
    assert published(tmp_path) == NEW


def test_a_read_only_folder_stops_a_publication_before_it_changes_anything(tmp_path, monkeypatch):
    publish(tmp_path, OLD)
    # Root may write anywhere, so the refusal is stood in for.
    monkeypatch.setattr(os, "access", lambda path, _: path != tmp_path / "a")
    with pytest.raises(PermissionError, match="read-only"):
        publish(tmp_path, NEW)
    assert published(tmp_path) == OLD


def test_results_are_copied_where_the_disk_has_no_links(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError

    monkeypatch.setattr(type(tmp_path), "hardlink_to", refuse)
    publish(tmp_path, OLD)
    publish(tmp_path, NEW)
    assert published(tmp_path) == NEW


def test_the_first_releases_results_go_and_a_users_files_and_inputs_stay(tmp_path):
    ours = ["estimates/cause=my_sum/part-0.parquet", "draws/deaths/my_sum.nc", "ledger.parquet"]
    ours += ["diagnostics/codem/ensembles/lung.male.parquet", "exposure/risk=salt/part-0.parquet"]
    mine = ["draws/deaths/mine.nc", "estimates/cause=my_sum/mine.txt", "alcohol_cases.csv"]
    mine += ["diagnostics/codem/ensembles/mine.male.parquet", "report/index.html", "risks.parquet"]
    write(tmp_path, dict.fromkeys([*ours, *mine], b""))
    publish(tmp_path, NEW, spared=[tmp_path / "risks.parquet"])
    assert published(tmp_path).keys() == {*mine, *NEW}


def test_settings_json_names_the_results_when_work_is_gone_and_nothing_outside(tmp_path):
    results, outside = tmp_path / "results", tmp_path / "mine"
    outside.touch()
    names = dict.fromkeys(["a/gone", "../mine", str(outside), ""], "")
    publish(results, OLD | {"settings.json": json.dumps({"record": {"results": names}}).encode()})
    shutil.rmtree(results / "work")
    publish(results, NEW)
    assert published(results) == NEW
    assert outside.exists()


def test_a_large_file_is_read_again_after_an_edit_that_keeps_its_size_and_date(tmp_path):
    path = tmp_path / "work" / "large"
    write(tmp_path, {"work/large": bytes(5_000_000)})
    os.utime(path, (1e9, 1e9))
    first = Digests(tmp_path)(path)
    assert [note.read_text() for note in tmp_path.glob("work/digests/*")] == [first]
    time.sleep(0.02)
    path.write_bytes(b"1" * 5_000_000)
    os.utime(path, (1e9, 1e9))
    assert Digests(tmp_path)(path) != first


def in_another_process(code, folder):
    lines = ["from pathlib import Path", "from oncoburden._running import lock", code]
    return subprocess.Popen(
        [sys.executable, "-c", "\n".join(lines)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT / "scripts")},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_a_run_waits_for_the_job_of_a_dead_run(tmp_path):
    with lock.joining(tmp_path):
        later = in_another_process("lock.hold(Path(), [])", tmp_path)
        assert later.stdout.readline() == "Waiting for a job of an earlier run to end.\n"
        assert later.poll() is None
    assert later.communicate(timeout=60)[1] == ""
    assert later.returncode == 0


def test_a_queued_job_of_a_dead_run_does_nothing(tmp_path, monkeypatch):
    write(tmp_path, {"logs/locks/run.json": b'{"id": "living"}'})
    monkeypatch.setenv("ONCOBURDEN_RUN", "living")
    with lock.joining(tmp_path):
        monkeypatch.setenv("ONCOBURDEN_RUN", "dead")
    with pytest.raises(InputError, match="started this job has ended"), lock.joining(tmp_path):
        pass


def test_the_lock_of_a_run_on_another_machine_is_left_alone(tmp_path):
    elsewhere = json.dumps({"id": "a", "host": "elsewhere", "process": 7}).encode()
    write(tmp_path, {"logs/locks/run.json": elsewhere, "0.output.lock": b""})
    with pytest.raises(InputError, match=r"process 7 on elsewhere.*--unlock"):
        lock.hold(tmp_path, [tmp_path / "0.output.lock"])
    assert (tmp_path / "0.output.lock").exists()
