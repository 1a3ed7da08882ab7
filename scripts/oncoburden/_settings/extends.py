"""A configuration that starts from another."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from oncoburden._core.errors import InputError
from oncoburden._core.rounds import overlaid
from oncoburden._core.yaml_files import read_settings

_KEY = "extends"


def extended(config: Mapping[str, Any], files: Sequence[str | Path]) -> dict[str, Any]:
    """`config`, which came from `files`, over the file that it `extends`, and so on.

    The path is relative to the last of `files` that has the key. A source set to null is removed.
    """
    own, seen = dict(config), set()
    namers = [Path(file) for file in files if _KEY in read_settings(file)]
    folder = namers[-1].parent if namers else Path()
    while (name := own.pop(_KEY, None)) is not None:
        base = (folder / str(name)).resolve()
        if not base.is_file():
            raise InputError(f"{_KEY}: there is no file {base}. Give its path from {folder}.")
        if base in seen:
            raise InputError(f"{_KEY}: {base} extends itself. Remove `{_KEY}` from one file.")
        seen.add(base)
        own, folder = overlaid(read_settings(base), own), base.parent
    if seen and isinstance(own.get("sources"), Mapping):
        own["sources"] = {key: value for key, value in own["sources"].items() if value is not None}
    return own
