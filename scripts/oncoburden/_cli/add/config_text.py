"""Putting settings into the text of a configuration, so that all else in it stays as it is."""

import codecs
import os
import shutil
import textwrap
from collections.abc import Mapping
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

import yaml

from oncoburden._core.errors import InputError

_WIDTH = 96


def as_yaml(settings: Mapping[str, Any]) -> str:
    """Settings as they are written, with each short list or section on one line."""
    lines = []
    for key, value in settings.items():
        short = _dumped({key: value}, flow=True)[1:-1]
        if len(short) <= _WIDTH - 8 and not (isinstance(value, Mapping) and "reader" in value):
            lines.append(f"{short}\n")
        elif isinstance(value, Mapping):
            lines.append(
                f"{_dumped([key], flow=True)[1:-1]}:\n{textwrap.indent(as_yaml(value), '  ')}"
            )
        else:
            lines.append(f"{_dumped({key: value}, flow=False)}\n".replace("\n- ", "\n  - "))
    return "".join(lines)


def write_settings(file: Path, keys: Mapping[str, Any], sources: Mapping[str, Any]) -> None:
    """Add top-level `keys` and `sources` to a configuration, which need not exist."""
    raw = file.read_bytes() if file.exists() else b""
    mark = codecs.BOM_UTF8 if raw.startswith(codecs.BOM_UTF8) else b""
    before = raw.removeprefix(mark).decode()
    newline = "\r\n" if "\r\n" in before else "\n"
    text = _with_settings(before, keys, sources, newline)
    old = yaml.safe_load(before) or {}
    try:
        is_right = yaml.safe_load(text) == old | dict(keys) | {
            "sources": (old.get("sources") or {}) | dict(sources)
        }
    except yaml.YAMLError:
        is_right = False
    if not is_right:
        raise InputError(
            f"{file} is laid out in a way that cannot be added to. Copy the settings above into it."
        )
    target = file.resolve()
    if not target.exists():
        target.touch()
    with NamedTemporaryFile(dir=target.parent, prefix=f".{target.name}.", delete=False) as new:
        new.write(mark + text.encode())
    shutil.copymode(target, new.name)
    os.replace(new.name, target)  # noqa: PTH105


def _with_settings(
    text: str, keys: Mapping[str, Any], sources: Mapping[str, Any], newline: str
) -> str:
    def lines(settings: Mapping[str, Any], indent: int = 0) -> str:
        return textwrap.indent(as_yaml(settings), " " * indent).replace("\n", newline)

    text += newline * (bool(text) and not text.endswith("\n"))
    root = yaml.compose(text, yaml.SafeLoader)
    entries = root.value if isinstance(root, yaml.MappingNode) else []
    at = next((n for n, (key, _) in enumerate(entries) if key.value == "sources"), None)
    if at is None:
        return f"{text}{lines(keys)}sources:{newline}{lines(sources, 2)}"
    key, node = entries[at]
    start, end = node.start_mark.index, node.end_mark.index
    if isinstance(node, yaml.MappingNode) and node.flow_style and node.value:
        inner = _dumped(dict(sources), flow=True)[1:-1]
        text = f"{text[: end - 1].rstrip().removesuffix(',')}, {inner}{text[end - 1 :]}"
    else:
        is_block = isinstance(node, yaml.MappingNode) and bool(node.value)
        next_key = entries[at + 1][0].start_mark.index if at + 1 < len(entries) else len(text)
        own = (text[:next_key] if is_block else text[:start] + text[end:next_key]).splitlines(
            keepends=True
        )
        # The comments that stand at the margin above the next key belong to that key.
        last = max(n for n, line in enumerate(own) if line.strip() and not line.startswith("#"))
        added = lines(sources, node.value[0][0].start_mark.column if is_block else 2)
        text = "".join([*own[: last + 1], added, *own[last + 1 :], text[next_key:]])
    first = entries[0][0].start_mark.index if key is not entries[0][0] else key.start_mark.index
    return text[:first] + lines(keys) + text[first:]


def _dumped(value: Any, flow: bool) -> str:
    text = yaml.safe_dump(
        value, default_flow_style=flow, allow_unicode=True, sort_keys=False, width=10**6
    )
    return text.removesuffix("\n")
