"""The code behind a step: its script, all that it imports, and the libraries that compute."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_NUMERICAL = ("numpy", "scipy", "pandas", "xarray", "statsmodels", "mrtool", "python-calamine")

# Patterns, because parsing the library would add a second to every start.
_IMPORT = re.compile(r"^\s*from (oncoburden[\w.]*|_[a-z]\w*) import (\([^)]*\)|.*)", re.MULTILINE)
_IMPORT_BY_NAME = re.compile(r'import_module\(f"(oncoburden[\w.]*)\.\{')
_READS_DATA = re.compile(r"reference_table|FOLDER|__file__")
_QUOTED_NAME = re.compile(r'"(\w+)(?:\.\w+)?"')


def code_fingerprint(script: Path) -> str:
    """A digest of `files_behind(script)`."""
    digests = [_digest(path) for path in files_behind(script)]
    return hashlib.sha256(" ".join(sorted(digests)).encode()).hexdigest()[:16]


def library_versions(environment: Path | None = None) -> dict[str, str]:
    """The version of each library that may change a number: as installed, or in `environment`."""
    if environment is None:
        return {name: version(name) for name in _NUMERICAL}
    pins = dict(re.findall(r"([\w-]+)==([\w.]+)", environment.read_text(encoding="utf-8")))
    return {name: pins[name] for name in _NUMERICAL}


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
    """All but the one that holds the version, since a new number alone changes no result."""
    return frozenset(_PACKAGE.rglob("*.py")) - {_PACKAGE / "__init__.py"}


@cache
def _data_files() -> list[Path]:
    files = [*_PACKAGE.glob("_reference/*.*"), *_PACKAGE.glob("_report/page/*")]
    return [path for path in files if path.suffix != ".py"]


@cache
def _digest(path: Path) -> str:
    return hashlib.sha256(path.name.encode() + path.read_bytes()).hexdigest()
