"""Putting settings into the text of a configuration, so that all else in it stays as it is."""

import codecs
import re
import shutil
import sys
import textwrap
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from oncoburden._core.errors import InputError

_WIDTH = 88
_INDENT = 2
# Longer lists of short labels, such as coded ages, are packed several to a line.
_MOST_LINES, _SHORT, _TO_A_LINE = 100, 20, 6
_REST_OF_AN_ENTRY = re.compile(r"(?:(?<=\n)|.*\n)(?:[ \t]+#.*\n)*")


def as_yaml(settings: Mapping[str, Any]) -> str:
    """Write settings as YAML, with each short list or section on one line."""
    return "".join(_entry(key, value) for key, value in settings.items())


def write_settings(file: Path, keys: Mapping[str, Any], sources: Mapping[str, Any]) -> None:
    """Add top-level `keys` and `sources` to a configuration, which need not exist."""
    raw = file.read_bytes() if file.exists() else b""
    mark = codecs.BOM_UTF8 if raw.startswith(codecs.BOM_UTF8) else b""
    before = raw.removeprefix(mark).decode()
    old = yaml.safe_load(before) or {}
    wanted = {**old, **keys, "sources": {**(old.get("sources") or {}), **sources}}
    try:
        text = _with_settings(before, keys, sources)
        is_right = yaml.safe_load(text) == wanted
    except yaml.YAMLError:
        is_right = False
    if not is_right:
        raise InputError(
            f"{file} is laid out in a way that cannot be added to. Copy the settings above into it."
        )
    _replace(file.resolve(), mark + text.encode())


def _replace(target: Path, content: bytes) -> None:
    """Change a file in one step, so that an interruption leaves the old one whole."""
    with TemporaryDirectory(dir=target.parent, prefix=f".{target.name}.") as folder:
        new = Path(folder, target.name)
        new.write_bytes(content)
        if target.exists():
            target.open("ab").close()  # A file that is read-only is refused here.
            shutil.copymode(target, new)
        new.replace(target)


def _with_settings(text: str, keys: Mapping[str, Any], sources: Mapping[str, Any]) -> str:
    newline = "\r\n" if "\r\n" in text else "\n"
    if text and not text.endswith("\n"):
        text += newline
    root = yaml.compose(text, yaml.SafeLoader)
    if not isinstance(root, yaml.MappingNode):
        return text + _lines({**keys, "sources": sources}, 0, newline)
    entry = next(((key, node) for key, node in root.value if key.value == "sources"), None)
    if entry is None:
        return _appended(text, root, {**keys, "sources": sources}, newline)
    # The later place comes first, so that the positions before it stay true.
    text = _appended(text, root, keys, newline) if keys else text
    key, node = entry
    if isinstance(node, yaml.MappingNode):
        return _appended(text, node, sources, newline)
    # `sources` has no value, or a `null` that must give way.
    text = text[: node.start_mark.index] + text[node.end_mark.index :]
    added = _lines(sources, key.start_mark.column + _INDENT, newline)
    return _below(text, node.start_mark.index, added)


def _appended(text: str, node: yaml.MappingNode, entries: Mapping[str, Any], newline: str) -> str:
    """Put `entries` at the end of a section, in the style of that section."""
    last = _end_of_content(text, node)
    if node.flow_style:
        margin = newline + " " * (node.start_mark.column + 1)
        items = f",{margin}".join(_pair(key, value) for key, value in entries.items())
        return text[:last] + (f",{margin}" if node.value else "") + items + text[last:]
    return _below(text, last, _lines(entries, node.value[0][0].start_mark.column, newline))


def _end_of_content(text: str, node: yaml.MappingNode) -> int:
    """Find where a section's last value ends, before any comments or its closing brace."""
    limit = node.end_mark.index - bool(node.flow_style)
    is_written = (
        token
        for token in yaml.scan(text, yaml.SafeLoader)
        if token.start_mark.index < token.end_mark.index <= limit
        and not isinstance(token, yaml.FlowEntryToken)
    )
    return int(max(token.end_mark.index for token in is_written))


def _below(text: str, position: int, lines: str) -> str:
    """Put `lines` under the line of `position`, and under the indented comments that follow it."""
    rest = _REST_OF_AN_ENTRY.match(text, position)
    end = rest.end() if rest else len(text)
    return text[:end] + lines + text[end:]


def _lines(settings: Mapping[str, Any], indent: int, newline: str) -> str:
    return textwrap.indent(as_yaml(settings), " " * indent).replace("\n", newline)


def _entry(key: str, value: Any) -> str:
    """Write a key and its value on one line if they fit, and else on several."""
    short = _pair(key, value)
    is_block = key == "sources" or (isinstance(value, Mapping) and "reader" in value)
    if not isinstance(value, Mapping | list) or (len(short) <= _WIDTH and not is_block):
        return f"{short}\n"
    if isinstance(value, list):
        inner = "".join(f"- {_flow(item)}\n" for item in value)
    elif len(value) > _MOST_LINES and all(len(_pair(*own)) < _SHORT for own in value.items()):
        pairs = [_pair(*own) for own in value.items()]
        lines = [", ".join(pairs[at : at + _TO_A_LINE]) for at in range(0, len(pairs), _TO_A_LINE)]
        inner = "{" + ",\n ".join(lines) + "}\n"
    else:
        inner = as_yaml(value)
    return f"{_flow(key)}:\n{textwrap.indent(inner, ' ' * _INDENT)}"


def _pair(key: str, value: Any) -> str:
    return f"{_flow(key)}: {_flow(value)}"


def _flow(value: Any) -> str:
    """Write a value on one line, with quotes round any text that YAML would misread."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(_pair(*own) for own in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    return _scalar(value)


@lru_cache(maxsize=None, typed=True)
def _scalar(value: str | float) -> str:
    quote = '"' if isinstance(value, str) and not value.isprintable() else None
    text = yaml.safe_dump(
        [value], default_flow_style=True, default_style=quote, allow_unicode=True, width=sys.maxsize
    )
    return text.strip()[1:-1]
