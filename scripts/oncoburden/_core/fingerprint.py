"""Lets Snakemake see a change in the code that a step imports, which it otherwise does not."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_NUMERICAL = ("numpy", "scipy", "pandas", "xarray", "statsmodels")

# Patterns, because parsing the library would add a second to every start.
_IMPORT = re.compile(r"^\s*from (oncoburden[\w.]*|_[a-z]\w*) import (\([^)]*\)|.*)", re.MULTILINE)
_IMPORT_BY_NAME = re.compile(r'import_module\(f"(oncoburden[\w.]*)\.\{')
_READS_DATA = re.compile(r"reference_table|FOLDER|__file__")
_QUOTED_NAME = re.compile(r'"(\w+)(?:\.\w+)?"')


def code_fingerprint(script: Path) -> str:
    """A digest of `files_behind(script)`, and of the versions of the numerical libraries."""
    digests = [_digest(path) for path in files_behind(script)]
    return hashlib.sha256(" ".join([*sorted(digests), _versions()]).encode()).hexdigest()[:16]


def files_behind(script: Path) -> set[Path]:
    """A step's script, the modules that it imports at any depth, and the tables that they name."""
    found, waiting = {script}, [script]
    while waiting:
        new = _needs(waiting.pop()) - found
        found |= new
        waiting += [path for path in new if path.suffix == ".py"]
    return found


@cache
def _needs(module: Path) -> frozenset[Path]:
    text, found = module.read_text(encoding="utf-8"), set()
    for origin, names in _IMPORT.findall(text):
        if origin.startswith("_"):
            found.add(module.with_name(f"{origin}.py"))
        else:
            for name in re.findall(r"\w+", names):
                found.update(_modules_along(f"{origin}.{name}"))
    for package in _IMPORT_BY_NAME.findall(text):
        found.update(_PACKAGE.parent.joinpath(*package.split(".")).rglob("*.py"))
    if _READS_DATA.search(text):
        names = {module.stem, *_QUOTED_NAME.findall(text)}
        found.update(path for path in _data_files() if {path.stem, path.parent.name} & names)
    return frozenset(found)


def _modules_along(dotted: str) -> Iterator[Path]:
    path = _PACKAGE.parent
    for part in dotted.split("."):
        path /= part
        yield from _modules() & {path / "__init__.py", path.with_suffix(".py")}


@cache
def _modules() -> frozenset[Path]:
    return frozenset(_PACKAGE.rglob("*.py"))


@cache
def _data_files() -> list[Path]:
    files = [*_PACKAGE.glob("_reference/*.*"), *_PACKAGE.glob("_report/page/*")]
    return [path for path in files if path.suffix != ".py"]


@cache
def _digest(path: Path) -> str:
    return hashlib.sha256(path.name.encode() + path.read_bytes()).hexdigest()


@cache
def _versions() -> str:
    return " ".join(map(version, _NUMERICAL))
