"""A configuration that starts from another."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from oncoburden._core.errors import InputError
from oncoburden._core.rounds import overlaid
from oncoburden._core.yaml_files import read_as_written, read_settings
from oncoburden._settings.paths import from_home, with_paths_as_written

_KEY = "extends"


def extended(
    config: Mapping[str, Any], files: Sequence[str | Path], changes: Sequence[str] | None = None
) -> dict[str, Any]:
    """Lay `config` over the file that it `extends`, and so on, with each path as it was written.

    `config` came from `files`, and from `changes`, the words after --config. The path in `extends`
    is relative to the last of `files` that has the key. A source set to null is removed.
    """
    written: dict[str, Any] = {}
    folder, seen = Path(), set()
    for file in files:
        texts = read_as_written(file)
        written = overlaid(written, texts)
        if _KEY in texts:
            folder = Path(file).parent
    for change in changes or ():
        key, _, text = change.partition("=")
        # Snakemake leaves the values within a section as text.
        if not isinstance(config.get(key), Mapping):
            written[key] = text
    own: dict[str, Any] = with_paths_as_written(config, written)
    while (name := own.pop(_KEY, None)) is not None:
        base = (folder / from_home(str(name))).resolve()
        if not base.is_file():
            raise InputError(f"{_KEY}: there is no file {base}. Give its path from {folder}.")
        if base in seen:
            raise InputError(f"{_KEY}: {base} extends itself. Remove `{_KEY}` from one file.")
        seen.add(base)
        inherited = with_paths_as_written(read_settings(base), read_as_written(base))
        own, folder = overlaid(inherited, own), base.parent
    if seen and isinstance(own.get("sources"), Mapping):
        own["sources"] = {key: value for key, value in own["sources"].items() if value is not None}
    return own
