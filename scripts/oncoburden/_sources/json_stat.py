"""Reading a dataset in JSON-stat, version 1 or 2."""

import json
import re
from typing import Any

from oncoburden._core.errors import InputError
from oncoburden._sources.cubes import Dimension, count_cells, write_cube
from oncoburden._sources.typed_cells import CsvWriter

_WITHHELD = re.compile(r"\.+|\|?[cC]")


def datasets_in(name: str, text: str | bytes) -> list[dict[str, Any]]:
    """Find the datasets that hold their own values. Links to others are never followed."""
    try:
        document = json.loads(text, parse_constant=lambda _: None)
    except (ValueError, RecursionError):
        raise InputError(
            f"{name} is JSON that is damaged, cut short or has a record on each line. "
            "Export it as JSON-stat or CSV."
        ) from None
    candidates = [document, *document.values()] if isinstance(document, dict) else []
    return [own for own in candidates if isinstance(own, dict) and {"dimension", "value"} <= {*own}]


def write_json_stat(text: str, out: CsvWriter) -> None:
    """Write the file's one dataset as a long table."""
    datasets = datasets_in(out.name, text)
    if len(datasets) != 1:
        what = f"holds {len(datasets)} datasets" if datasets else "is JSON, but no dataset"
        raise InputError(f"{out.name} {what} of JSON-stat. Export one table as JSON-stat or CSV.")
    try:
        dimensions = _dimensions(datasets[0])
        values = _values(datasets[0], count_cells(out.name, dimensions), out)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{out.name} is not valid JSON-stat ({error}). Export it again.") from None
    write_cube(dimensions, values, out)


def _dimensions(dataset: dict[str, Any]) -> list[Dimension]:
    # Not Dataset.read, which takes a text for an address, and drops categories without a label.
    from pyjstat.pyjstat import get_dim_index

    listing = dataset if "id" in dataset and "size" in dataset else dataset["dimension"]
    dimensions = []
    for name, size in zip(listing["id"], listing["size"], strict=True):
        category = dataset["dimension"][name]["category"]
        labels = category.get("label") or {}
        if "index" in category:
            index = get_dim_index(dataset, name)
            codes, positions = list(map(str, index["id"])), index["index"].tolist()
        else:
            codes, positions = list(labels), [0]
        if len(codes) != int(size) or positions != list(range(len(codes))):
            raise ValueError(f"the index of {name} does not number {size} categories")
        dimensions.append(Dimension(name, [str(labels.get(code, code)) for code in codes], codes))
    if not dimensions:
        raise ValueError("it has no dimensions")
    return dimensions


def _values(dataset: dict[str, Any], size: int, out: CsvWriter) -> list[str]:
    """Spell each value. One that is withheld keeps its status, which the source must explain."""
    values = _by_position(dataset["value"], size)
    status = dataset.get("status") or [None]
    status = [status] if isinstance(status, str) else status
    marks = status * size if isinstance(status, list) and len(status) == 1 else status
    texts = list(map(out.text, values))
    for position, mark in enumerate(_by_position(marks, size)[: len(texts)]):
        if mark in (None, "", ":"):
            continue
        if values[position] is None or (values[position] == 0 and _WITHHELD.fullmatch(str(mark))):
            texts[position] = f"status {mark}" if re.search(r"\d", str(mark)) else str(mark)
    return texts


def _by_position(items: list[Any] | dict[str, Any], size: int) -> list[Any]:
    from pyjstat.pyjstat import get_values

    if isinstance(items, list):
        return items
    if not all(0 <= int(position) < size for position in items):
        raise ValueError("a value lies outside its dimensions")
    return list(get_values({"value": items, "size": [size]}))
