"""Opening files without any settings: their encodings, sheets and headers."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.questions import Asker
from oncoburden._core.errors import InputError
from oncoburden._sources import words
from oncoburden._sources.files import column_key, read_chunks, read_grid, read_rows
from oncoburden._sources.header_rows import joined_names, read_blocks
from oncoburden._sources.labels import parse_age
from oncoburden._sources.text import open_text

NUMBER = r"[-+]?(?:\d[\d.,' \u202f]*|[.,]\d+)(?:[eE][-+]?\d+)?"
FILE = "\0file"
"""The column of a sample that says which of its paths a row is from."""

_HEAD_ROWS = 60
# Each is 16 MB of text, which is enough to see what a file of records holds.
_CHUNKS = 2
_ENCODINGS = ("cp1252", "cp932", "gb18030")


@dataclass(frozen=True)
class Sample:
    """The text of files or sheets that share a layout."""

    paths: list[str]
    rows: pd.DataFrame
    titles: str
    """The lines above the header of the first."""
    header_rows: int
    encoding: str | None

    @property
    def columns(self) -> list[str]:
        return [name for name in self.rows.columns if name != FILE]


def encoding_of(path: str, asker: Asker) -> str | None:
    """None for UTF-8 and for what names its own. Else the one in which most words make sense."""
    try:
        with open_text(path) as text:
            while text.read(1 << 22):
                pass
        return None
    except InputError as error:
        if "`encoding`" not in str(error):
            raise
        failure = error
    texts = {encoding: _foreign_cells(path, encoding) for encoding in _ENCODINGS}
    scores = {
        name: sum(map(_is_known, cells)) for name, cells in texts.items() if cells is not None
    }
    if not scores:
        raise failure
    best = [name for name, score in scores.items() if score == max(scores.values())]
    # Accents stand among plain letters, whereas other scripts read as cp1252 are runs of signs.
    if "cp1252" in best and not re.search(r"[^\x00-\x7f]{3}", " ".join(texts["cp1252"] or ())):
        return "cp1252"
    shown = [f"{name}: {', '.join((texts[name] or [])[:3])}" for name in best]
    return best[asker.choose(f"In which encoding is {path} readable?", shown)]


def sample_of(path: str, encoding: str | None) -> Sample:
    """One file or sheet under the header that it seems to have."""
    grid = read_grid(path, encoding, limit=_HEAD_ROWS)
    first, height = _header(grid)
    names = joined_names(grid.iloc[first : first + height])
    if height > 1:
        stubs = [name for name in names[:1] if name != "column 1"]
        stub_is_own = (grid.iloc[first : first + height, 0] != "").any()
        blocks = read_blocks(Path(path), encoding, height, stubs if stub_is_own else names[1:2])
        rows = _side_by_side(blocks)
    else:
        named = [name for name in grid.iloc[first] if name]
        is_export = path.lower().endswith(".dic")
        chunks = (
            [read_rows(path, encoding)] if is_export else read_chunks(path, encoding, columns=named)
        )
        rows = pd.concat(list(islice(chunks, _CHUNKS)))
    titles = " ".join(cell for cell in grid.iloc[:first].to_numpy().ravel() if cell)
    return Sample([path], rows.assign(**{FILE: path}), titles, height, encoding)


def by_layout(samples: list[Sample]) -> list[Sample]:
    """The samples, joined where one source can read them together."""
    groups: list[Sample] = []
    for sample in sorted(samples, key=lambda each: each.encoding is None):
        at = next((n for n, group in enumerate(groups) if _goes_with(sample, group)), None)
        if at is None:
            groups.append(sample)
            continue
        group = groups[at]
        rows = pd.concat([group.rows, sample.rows.set_axis(group.rows.columns, axis="columns")])
        rows.attrs = sample.rows.attrs | group.rows.attrs
        groups[at] = replace(group, paths=[*group.paths, *sample.paths], rows=rows)
    order = [sample.paths[0] for sample in samples]
    return [replace(group, paths=sorted(group.paths, key=order.index)) for group in groups]


def _goes_with(sample: Sample, group: Sample) -> bool:
    if [*map(column_key, sample.columns)] != [*map(column_key, group.columns)]:
        return False
    if sample.encoding == group.encoding:
        return sample.header_rows == group.header_rows
    # A file with a byte-order mark, or in ASCII alone, reads the same under any `encoding`.
    path = sample.paths[0]
    return _foreign_cells(path, group.encoding) == _foreign_cells(path, sample.encoding)


def _foreign_cells(path: str, encoding: str | None) -> list[str] | None:
    """The distinct cells that are not ASCII, or None if the file is not in that encoding."""
    try:
        with open_text(path, encoding) as text:
            lines = [line for line in text if not line.isascii()]
    except InputError:
        return None
    cells = (cell.strip('"\r\n ') for line in set(lines) for cell in re.split("[,;\t|]", line))
    return sorted({cell for cell in cells if not cell.isascii()})


def _is_known(cell: str) -> bool:
    known = (*vocabulary.KEYS.values(), *vocabulary.MEASURES.values(), words.MALE, words.FEMALE)
    try:
        return bool(parse_age(cell))
    except ValueError:
        return any(words.mentions(cell, each) for each in known)


def _header(grid: pd.DataFrame) -> tuple[int, int]:
    """The position of the header's first row, and its height."""
    filled = grid != ""
    is_number = grid.apply(lambda column: column.str.fullmatch(NUMBER))
    counts = filled.sum(axis="columns").tolist()
    usual = max(
        Counter(n for n in counts if n > 1).items(), key=lambda item: item[::-1], default=(0,)
    )[0]
    first = next((at for at, n in enumerate(counts[:-1]) if n > 1 and 2 * n > usual), None)
    if first is None:
        raise InputError(
            f"{grid.attrs['file']}: no table was found in it. Check that it is the right file."
        )
    last, of_numbers = first, is_number.iloc[first + 1 :].sum() * 2 > filled.iloc[first + 1 :].sum()
    while last - first < 2 and last + 2 < len(grid) and of_numbers.any():
        below = grid.iloc[last + 1]
        has_words = below[of_numbers].str.contains(r"[^\W\d]{2}|\d[-+]|^[MFT]$").any()
        has_no_label = ((below == "") | (below == grid.iloc[last]))[~of_numbers].all()
        if not (
            has_no_label and counts[last + 1] > 1 and (has_words or _lacks_names(grid, first, last))
        ):
            break
        last += 1
    while first and last - first < 2 and filled.iloc[first - 1, 1:].any():
        completes = (filled.iloc[first - 1] & ~filled.iloc[first : last + 1].any()).any()
        if not (completes or _lacks_names(grid, first, last, are_blanks_lacking=False)):
            break
        first -= 1
    return first, last - first + 1


def _lacks_names(
    grid: pd.DataFrame, first: int, last: int, are_blanks_lacking: bool = True
) -> bool:
    """Whether the rows from `first` to `last` leave two columns of the table with one name."""
    names = joined_names(grid.iloc[first : last + 1])
    is_used = (grid.iloc[last + 1 :] != "").any().tolist()
    own = [name for name, used in zip(names, is_used, strict=True) if used]
    blanks = sum(name.startswith("column ") for name in own)
    return len(set(own)) < len(own) or (are_blanks_lacking and blanks > 1)


def _side_by_side(blocks: list[pd.DataFrame]) -> pd.DataFrame:
    """Blocks that repeat their row labels under other headers, as one wide table."""
    shared = [name for name in blocks[0] if all(name in block for block in blocks)]
    if len(shared) == blocks[0].shape[1]:
        return pd.concat(blocks)
    own = [block.drop(columns=shared).reset_index(drop=True) for block in blocks]
    rows = pd.concat([blocks[0][shared].reset_index(drop=True), *own], axis="columns").fillna("")
    rows = rows.loc[:, ~rows.columns.duplicated()]
    rows.attrs = blocks[0].attrs
    return rows
