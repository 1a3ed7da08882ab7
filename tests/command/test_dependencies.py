"""The declared dependencies are those that the code imports, and the files in envs/ follow them."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
DECLARED = {
    canonicalize_name(requirement.name): requirement.specifier
    for requirement in map(Requirement, PROJECT["dependencies"])
}


def pins(name):
    lines = (ROOT / "envs" / name).read_text().splitlines()
    return dict(line.split("==") for line in lines if line and not line.startswith("#"))


def imported_modules():
    """The top-level modules that the library, the steps and the rules import."""
    for path in (ROOT / "scripts").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]
    statement = re.compile(r"^ *(?:from (\w+)[\w.]* import |import (\w+))", re.MULTILINE)
    for path in (ROOT / "Snakefile", *(ROOT / "rules").rglob("*.smk")):
        yield from map("".join, statement.findall(path.read_text(encoding="utf-8")))


def test_the_lowest_environment_pins_every_dependency_at_its_bound():
    bounds = {
        name: next((clause.version for clause in clauses if clause.operator == ">="), "no bound")
        for name, clauses in DECLARED.items()
    }
    assert pins("lowest.txt") == bounds


def test_the_pinned_environment_is_within_the_bounds():
    pinned = pins("requirements.txt")
    assert not DECLARED.keys() - pinned.keys()
    assert not [name for name, allowed in DECLARED.items() if pinned[name] not in allowed]


def test_the_tools_replace_no_pin_of_the_workflow():
    assert not pins("development.txt").keys() & pins("requirements.txt").keys()


def test_every_imported_library_is_declared():
    own = {path.stem for folder in ("", "steps") for path in (ROOT / "scripts" / folder).iterdir()}
    foreign = set(imported_modules()) - own - sys.stdlib_module_names
    providers = packages_distributions()
    assert {"numpy", "snakemake", "yaml"} <= foreign
    assert not [
        module
        for module in sorted(foreign)
        if not DECLARED.keys() & set(map(canonicalize_name, providers.get(module, [])))
    ]


def test_the_conda_file_is_current():
    made = subprocess.check_output([sys.executable, ROOT / "envs" / "conda_file.py"], text=True)
    assert (ROOT / "envs" / "oncoburden.yaml").read_text() == made, "run `make conda-file`"
