"""The encoding of a file of text that does not state it."""

import re

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.questions import Asker
from oncoburden._core.errors import InputError
from oncoburden._sources import words
from oncoburden._sources.labels import parse_age
from oncoburden._sources.text import open_text

_WESTERN = "cp1252"
_ENCODINGS = (_WESTERN, "cp932", "gb18030")
_CELLS_SHOWN = 3
_KNOWN = frozenset().union(
    *vocabulary.KEYS.values(), *vocabulary.MEASURES.values(), words.MALE, words.FEMALE
)


def encoding_of(path: str, asker: Asker) -> str | None:
    """Find the encoding in which most words make sense. None is UTF-8, or what the file states."""
    if foreign_cells(path, None) is not None:
        return None
    texts = {name: own for name in _ENCODINGS if (own := foreign_cells(path, name)) is not None}
    if not texts:  # The fault is another, which reading the file will name.
        return None
    scores = {name: sum(map(_is_known, cells)) for name, cells in texts.items()}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    # Accents stand among plain letters, whereas other scripts read as cp1252 are runs of signs.
    if _WESTERN in best and not re.search(r"[^\x00-\x7f]{3}", " ".join(texts[_WESTERN])):
        return _WESTERN
    shown = [f"{name}: {', '.join(texts[name][:_CELLS_SHOWN])}" for name in best]
    return best[asker.choose(f"In which encoding is {path} readable?", shown)]


def foreign_cells(path: str, encoding: str | None) -> list[str] | None:
    """List the distinct cells that are not ASCII, or give None if the file cannot be read so."""
    try:
        with open_text(path, encoding) as text:
            foreign = (re.split("[,;\t|]", line) for line in text if not line.isascii())
            cells = {cell for line in foreign for cell in line if not cell.isascii()}
    except InputError:
        return None
    return sorted({cell.strip('"\r\n ') for cell in cells})


def _is_known(cell: str) -> bool:
    return vocabulary.has_meaning(parse_age, cell) or words.mentions(cell, _KNOWN)
