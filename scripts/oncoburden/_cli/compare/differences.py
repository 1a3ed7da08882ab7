"""What differs between two runs, apart from their estimates."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

ABSENT = "(none)"

# Where the files lie changes no number. The checksums tell whether they are the same files.
_FOLDERS = ("data_dir", "output_dir")
_LONGEST_VALUE = 70

Difference = tuple[str, str, str]


def settings_that_differ(a: Mapping[str, Any], b: Mapping[str, Any]) -> list[Difference]:
    """Each setting by its dotted name, with its value in A and in B."""
    a, b = ({key: side[key] for key in side if key not in _FOLDERS} for side in (a, b))
    found = list(_differences(a, b, ""))
    orders = [
        [name for name in own["sources"] if name in other["sources"]]
        for own, other in ((a, b), (b, a))
    ]
    if orders[0] != orders[1]:
        found.append(("the order of sources", ", ".join(orders[0]), ", ".join(orders[1])))
    return found


def inputs_that_differ(a: Mapping[str, str], b: Mapping[str, str]) -> list[tuple[str, str]]:
    """From checksums by file: each file, and what became of it."""
    found, renamed = [], set()
    for file, digest in a.items():
        twins = [name for name in b if b[name] == digest and name not in a]
        if file in b:
            found += [(file, "changed")] * (b[file] != digest)
        else:
            found.append((file, f"renamed to {twins[0]}" if twins else "only in A"))
            renamed.update(twins[:1])
    return found + [(file, "only in B") for file in b if file not in a and file not in renamed]


def _is_empty(value: Any) -> bool:
    if isinstance(value, Mapping):
        return all(map(_is_empty, value.values()))
    return value is None or value is False or value == []


def _differences(a: Any, b: Any, name: str) -> Iterator[Difference]:
    # An earlier release lacks the later settings.
    if a == b or (None in (a, b) and _is_empty(a) and _is_empty(b)):
        return
    if isinstance(a, Mapping) and isinstance(b, Mapping):
        for key in {**a, **b}:
            yield from _differences(a.get(key), b.get(key), f"{name}.{key}" if name else key)
    elif isinstance(a, list) and isinstance(b, list) and _has_long_items(a, b):
        lost, gained = ([item for item in x if item not in y] for x, y in ((a, b), (b, a)))
        yield from ((name, _shown(item), ABSENT) for item in lost)
        yield from ((name, ABSENT, _shown(item)) for item in gained)
        if not lost and not gained:
            yield name, "in one order", "in another"
    else:
        yield name, _shown(a), _shown(b)


def _has_long_items(a: list[Any], b: list[Any]) -> bool:
    """Such lists are compared item by item, because cut short they might look alike."""
    is_long = max(len(_text(a)), len(_text(b))) > _LONGEST_VALUE
    return is_long or any(isinstance(item, Mapping) for item in (*a, *b))


def _shown(value: Any) -> str:
    text = _text(value)
    is_cut = isinstance(value, Mapping) and len(text) > 2 * _LONGEST_VALUE
    return f"{text[: 2 * _LONGEST_VALUE]} ..." if is_cut else text


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        given = (f"{key}: {_text(v)}" for key, v in value.items() if v not in (None, [], {}))
        return f"{{{', '.join(given)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return ABSENT if value is None else value if isinstance(value, str) else json.dumps(value)
