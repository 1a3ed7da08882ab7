"""A rule's fingerprint covers all the code and constants that it uses, and little else."""

import ast
import re
from functools import cache
from pathlib import Path

import pytest

from oncoburden._running.fingerprint import files_behind
from workflow import ROOT

SCRIPTS = ROOT / "scripts"
VERSION = SCRIPTS / "oncoburden" / "__init__.py"
STEPS = sorted((SCRIPTS / "steps").glob("[a-z]*.py"))
MODELS = ["model_mir", "fit_codem", "model_mortality", "model_remainder", "codcorrect"]


@cache
def imported(module):
    """By Python's own parser."""
    names = []
    for node in ast.walk(ast.parse(module.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    paths = (root / name.replace(".", "/") for name in names for root in (SCRIPTS, STEPS[0].parent))
    files = {file for path in paths for file in (path.with_suffix(".py"), path / "__init__.py")}
    return set(filter(Path.exists, files - {VERSION}))


def behind(step):
    return {path.name for path in files_behind(SCRIPTS / "steps" / f"{step}.py")}


@pytest.mark.parametrize("script", STEPS, ids=lambda script: script.stem)
def test_every_import_at_any_depth_is_covered(script):
    files = files_behind(script)
    assert imported(script)
    assert {
        path for module in files if module.suffix == ".py" for path in imported(module)
    } <= files


def test_the_module_that_no_fingerprint_covers_holds_only_the_version():
    _, assignment = ast.parse(VERSION.read_bytes()).body
    assert re.fullmatch(r"__version__ = '[\w.]+'", ast.unparse(assignment))


def test_every_table_of_constants_and_template_belongs_to_some_rule():
    library = SCRIPTS / "oncoburden"
    data = {*library.glob("_reference/*.*"), *library.glob("_report/page/*")}
    assert data - set().union(*map(files_behind, STEPS)) == set()


@pytest.mark.parametrize(
    ("table", "step"),
    [("disability_weights.csv", "prevalence"), ("relative_risks.csv", "risk_factor")],
)
def test_a_published_weight_or_risk_refits_no_model(table, step):
    assert table in behind(step)
    assert not [model for model in MODELS if table in behind(model)]
