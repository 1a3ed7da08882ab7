"""Packages keep to the layers of .importlinter, and steps do not rest on code they do not use."""

import shutil
import subprocess
import sys

import pytest

from oncoburden._running.fingerprint import files_behind
from workflow import ROOT

LIBRARY = ROOT / "scripts" / "oncoburden"
STEPS = ROOT / "scripts" / "steps"
SELECTIONS = sorted(path.stem for path in STEPS.glob("select_*.py"))
RISKS = sorted(
    path.stem for path in STEPS.glob("[a-z]*.py") if "risk_context" in path.read_text("utf-8")
)


def lint_imports(scripts):
    """Run import-linter on the library in the folder `scripts`, whichever one is installed."""
    main = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    command = [sys.executable, "-c", main, "--config", ROOT / ".importlinter", "--no-cache"]
    return subprocess.run(command, cwd=scripts, capture_output=True, encoding="utf-8")


def modules_behind(step):
    files = files_behind(STEPS / f"{step}.py")
    return {path.relative_to(LIBRARY).as_posix() for path in files if LIBRARY in path.parents}


def test_the_library_keeps_to_its_layers():
    done = lint_imports(LIBRARY.parent)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("module", "text", "complaint"),
    [
        ("_risk/new.py", "import oncoburden._sources.files", "oncoburden._risk.new ->"),
        ("_core/new.py", "def f():\n    import oncoburden._reference", "oncoburden._core.new ->"),
        ("_unplaced/__init__.py", "", "oncoburden._unplaced"),
    ],
    ids=["another stage", "a higher layer", "a package without a layer"],
)
def test_a_breach_is_found(tmp_path, module, text, complaint):
    copy = shutil.copytree(LIBRARY, tmp_path / "oncoburden", ignore=shutil.ignore_patterns("*.pyc"))
    (copy / module).parent.mkdir(exist_ok=True)
    (copy / module).write_text(text, encoding="utf-8")
    done = lint_imports(tmp_path)
    assert done.returncode == 1
    assert complaint in done.stdout


def test_the_steps_to_check_are_found():
    assert {"select_for_mir", "select_for_mortality"} <= set(SELECTIONS)
    assert {"smoking", "alcohol", "risk_factor"} <= set(RISKS)


@pytest.mark.parametrize("step", [*SELECTIONS, *RISKS, "read_risk_source", "attribute"])
def test_the_settings_of_the_report_and_the_whole_study_are_not_behind(step):
    assert not modules_behind(step) & {"_settings/report.py", "_settings/study.py"}


@pytest.mark.parametrize("step", RISKS)
def test_no_reader_is_behind_a_risk(step):
    assert not [module for module in modules_behind(step) if module.startswith("_sources/")]
