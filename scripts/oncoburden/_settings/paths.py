"""Settings that name a file or folder, which mean what was written."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Annotated, Any

import yaml
from pydantic import AfterValidator

_PATH_KEYS = re.compile(
    r"data_dir|output_dir|extends|prepare\.packages|report\.outlines"
    r"|sources\.[^.]+\.(path|countries|registries|sites|person_years\.path)"
)
EMPTY_PATH = 'is empty. Name a folder, and put "quotes" round a lone ~ or a name that starts with #'


def from_home(path: str) -> str:
    """Replace a leading `~` with the home folder. `~$book.xlsx` and `~old` are ordinary names."""
    return os.path.expanduser(path) if re.match(r"~($|[/\\])", path) else path  # noqa: PTH111


def each_from_home(paths: Sequence[str]) -> tuple[str, ...]:
    """Replace the leading `~` of each path with the home folder."""
    return tuple(map(from_home, paths))


PathText = Annotated[str, AfterValidator(from_home)]


def with_paths_as_written(value: Any, written: Any, key: str = "") -> Any:
    """Put back the text of each path that YAML took for a number, a date or a truth value.

    `value` is the configuration, or its part under `key`, and `written` is the same with every
    value left as text. Otherwise the folder 2019.10 would be 2019.1, and 010 would be 8.
    """
    if isinstance(value, Mapping) and isinstance(written, Mapping):
        return {
            name: with_paths_as_written(item, written.get(name), f"{key}.{name}".lstrip("."))
            for name, item in value.items()
        }
    if not _PATH_KEYS.fullmatch(key):
        return value
    if isinstance(value, list) and isinstance(written, list) and len(value) == len(written):
        return [with_paths_as_written(*pair, key) for pair in zip(value, written, strict=True)]
    if isinstance(value, int | float | date) and isinstance(written, str):
        return written if _can_be_read_as(written, value) else value
    return value


def _can_be_read_as(text: str, value: float | date) -> bool:
    """Whether the text can be the origin of the value, in YAML, in JSON or after --config."""
    for parse in (yaml.safe_load, int, float):
        with suppress(ValueError, yaml.YAMLError):
            # By their texts, because nan differs from itself.
            if repr(parse(text)) == repr(value):
                return True
    return False
