"""What an installation holds, and how quickly it starts."""

import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from oncoburden._running.interpreter import safe_for_a_shell

ROOT = Path(__file__).parents[2]


def files_in(folder):
    paths = (ROOT / folder).rglob("*")
    return [p.relative_to(ROOT) for p in paths if p.is_file() and "__pycache__" not in p.parts]


def test_the_wheel_holds_every_file_of_the_workflow(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    folders = ("rules", "scripts/steps", "docs", "envs", "examples", "profiles")
    workflow = ["Snakefile", "config.yaml", *(path for f in folders for path in files_in(f))]
    expected = {f"oncoburden/_workflow/{path}" for path in workflow}
    for package in ("oncoburden", "snakemake_logger_plugin_oncoburden"):
        expected |= {str(path.relative_to("scripts")) for path in files_in(f"scripts/{package}")}
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        (entries,) = (archive.read(name) for name in names if name.endswith("entry_points.txt"))
    assert {name for name in names if ".dist-info/" not in name} == expected
    assert b"oncoburden = oncoburden.cli:main" in entries


def test_an_editable_install_points_at_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["editable"])
    with zipfile.ZipFile(wheel) as archive:
        (path,) = (archive.read(name) for name in archive.namelist() if name.endswith(".pth"))
        assert not [name for name in archive.namelist() if name.endswith(".py")]
    assert path.decode().strip() == str(ROOT / "scripts")


def test_starting_imports_no_heavy_library():
    probe = "import sys, oncoburden.cli; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", probe], cwd=ROOT / "scripts", capture_output=True, text=True
    )
    loaded = set(done.stdout.split())
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "pydantic", "snakemake"}


def test_a_python_whose_path_needs_quotes_still_starts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    python = tmp_path / "l'été $HOME; x" / "python"
    python.parent.mkdir()
    python.symlink_to(sys.executable)
    command = f"{safe_for_a_shell(str(python))} -S -c 'print(6 * 7)'"
    assert subprocess.run(command, shell=True, capture_output=True).stdout == b"42\n"
    assert safe_for_a_shell("/usr/bin/python3") == "/usr/bin/python3"
