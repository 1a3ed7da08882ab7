"""Reading a configuration file, with the checks that YAML leaves out."""

import codecs
from itertools import chain
from pathlib import Path
from typing import Any

import yaml

from oncoburden._core import limits
from oncoburden._core.errors import InputError

_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_CHARACTERS_OF_A_VALUE = 100
_LAYOUT = 'Write `key: value`, indent evenly, and put "quotes" round a value that has : # * or %.'


class _TextLoader(yaml.SafeLoader):
    """Leaves numbers, dates and truth values as the text that was written."""


for _kind in ("int", "float", "timestamp", "bool"):
    _TextLoader.add_constructor(f"tag:yaml.org,2002:{_kind}", lambda _, node: node.value)


def read_settings(path: str | Path) -> dict[str, Any]:
    """Read a file of settings, or refuse it with the line at fault and the remedy."""
    return _read(path, yaml.SafeLoader)


def read_as_written(path: str | Path) -> dict[str, Any]:
    """Read a file of settings, leaving as text what YAML takes for a number, date or truth."""
    return _read(path, _TextLoader)


def _read(path: str | Path, loader: type[yaml.SafeLoader]) -> dict[str, Any]:
    text = _text(Path(path))
    try:
        refuse_repeated_keys(path)
        config = yaml.load(text, loader)
    except yaml.MarkedYAMLError as error:
        raise _not_yaml(path, text, error) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{path}, line {line}: holds a control character. Remove it.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML ({error}). {_LAYOUT}") from None
    if not isinstance(config, dict):
        raise InputError(f"{path}: expected settings, such as `draws: 100`.")
    return config


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(limits.YAML_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check its path.") from None
    if len(raw) > limits.YAML_BYTES:
        raise InputError(
            f"{path} is over {limits.YAML_BYTES / 1e6:g} MB, too much for settings. Check its path."
        )
    if raw.startswith((b"{\\rtf", b"PK\x03\x04")):
        raise InputError(f"{path} is a word processor's document. Save it as plain text, in UTF-8.")
    if raw.startswith(_WIDE_MARKS) or raw[:200].count(0) > len(raw[:200]) / 4:
        raise InputError(f'{path} is UTF-16 or UTF-32 ("Unicode") text. Save it as UTF-8.')
    try:
        return raw.removeprefix(codecs.BOM_UTF8).decode()
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        shown = error.object.split(b"\n")[line - 1][:80].decode("ascii", "backslashreplace").strip()
        raise InputError(
            f'{path}, line {line}: "{shown}" is not UTF-8. Save it as UTF-8.'
        ) from None


def _not_yaml(path: str | Path, text: str, error: yaml.MarkedYAMLError) -> InputError:
    lines = text.splitlines()
    marks = [mark.line for mark in (error.context_mark, error.problem_mark) if mark]
    number = min(marks[-1], len(lines) - 1)
    # An open bracket or quote is noticed lines later, or at the end of the file.
    if any(word in (error.context or "") for word in ("flow", "quoted", "simple key")):
        number = marks[0]
    near = "".join(lines[max(number - 1, 0) : number + 1])
    if "\t" in lines[number]:
        remedy = "Replace the tabs with spaces."
    elif lines[number].startswith("```"):
        remedy = "Remove the lines of ``` that were copied with the settings."
    elif "\u00a0" in near:
        remedy = "Replace the no-break spaces, which come from pasting, with plain ones."
    elif "\\" in lines[number]:
        remedy = "Write paths with / and not \\."
    elif "flow" in (error.context or "") or "quoted" in (error.context or ""):
        remedy = "Close each bracket and quote, and put commas between the items."
    else:
        remedy = _LAYOUT
    return InputError(
        f'{path}, line {number + 1}: "{lines[number].strip()[:80]}" is not valid YAML '
        f"({error.problem}). {remedy}"
    )


def refuse_repeated_keys(path: str | Path) -> None:
    """Stop at a key that is given twice, of which YAML would drop the first unsaid.

    Aliases that stand for too much are refused first, as nothing may walk through them.
    """
    root = yaml.compose(Path(path).read_bytes(), yaml.SafeLoader)
    if root:
        _count_values(path, root, {})
    pending, visited = [root], set()
    while pending:
        node = pending.pop()
        if id(node) in visited:
            continue
        visited.add(id(node))
        if isinstance(node, yaml.SequenceNode):
            pending += node.value
        elif isinstance(node, yaml.MappingNode):
            lines: dict[str, int] = {}
            for key, value in node.value:
                name, line = str(key.value), key.start_mark.line + 1
                if name in lines and name != "<<":
                    raise InputError(
                        f'{path}, line {line}: "{name}" is already given in line {lines[name]}. '
                        "Merge the two, or rename one."
                    )
                lines[name] = line
                pending.append(value)


def _count_values(path: str | Path, node: yaml.Node, counts: dict[int, int]) -> int:
    """Count what `node` holds once its aliases are written out, or stop if that is too much."""
    if isinstance(node, yaml.ScalarNode):
        return 1 + len(node.value) // _CHARACTERS_OF_A_VALUE
    if id(node) not in counts:
        # Stands while the node is being counted, for an alias within its own anchor.
        counts[id(node)] = limits.YAML_VALUES
        parts = chain(*node.value) if isinstance(node, yaml.MappingNode) else node.value
        counts[id(node)] = 1 + sum(_count_values(path, part, counts) for part in parts)
    if counts[id(node)] > limits.YAML_VALUES:
        raise InputError(
            f"{path}, line {node.start_mark.line + 1}: with its aliases (*name) written out, this "
            f"has over {limits.YAML_VALUES:,} values, the limit. Use fewer aliases within aliases."
        )
    return counts[id(node)]
