"""The text of files and sheets under their headers, before anything is known about them."""

from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import pandas as pd

from oncoburden._cli.add.header import header_of
from oncoburden._cli.add.text_encoding import foreign_cells
from oncoburden._sources.files import column_key, read_chunks, read_grid, read_rows
from oncoburden._sources.header_rows import joined_names, read_blocks

FILE = "\0file"
"""The column of a sample that says which of its paths a row is from."""

_HEAD_ROWS = 60
# Each is 16 MB of text, which is enough to see what a file of records holds.
_CHUNKS = 2


@dataclass(frozen=True)
class Sample:
    """The text of files or sheets that share a layout."""

    titles: dict[str, list[str]]
    """By path, the lines above its header."""
    rows: pd.DataFrame
    header_rows: int
    encoding: str | None
    remarks: tuple[str, ...] = ()

    @property
    def paths(self) -> list[str]:
        return list(self.titles)

    @property
    def columns(self) -> list[str]:
        return [name for name in self.rows.columns if name != FILE]

    def apart(self) -> list["Sample"]:
        """Make a sample of each file or sheet."""
        return [
            replace(self, titles={path: lines}, rows=self.rows[self.rows[FILE] == path])
            for path, lines in self.titles.items()
        ]


def sample_of(path: str, encoding: str | None) -> Sample:
    """Read one file or sheet under the header that it seems to have."""
    grid = read_grid(path, encoding, limit=_HEAD_ROWS)
    first, height = header_of(grid)
    header = grid.iloc[first : first + height]
    if height > 1:
        # The header is found again by the name of its first column that has one.
        named = [joined_names(header)[int((header != "").any().argmax())]]
        rows = _side_by_side(read_blocks(Path(path), encoding, height, named))
    elif path.lower().endswith(".dic"):
        rows = read_rows(path, encoding)
    else:
        chunks = read_chunks(path, encoding, columns=[name for name in header.iloc[0] if name])
        rows = pd.concat(list(islice(chunks, _CHUNKS)))
    titles = [" ".join(filter(None, line)) for line in grid.iloc[:first].to_numpy()]
    return Sample({path: titles}, rows.assign(**{FILE: path}), height, encoding)


def by_layout(samples: list[Sample]) -> list[Sample]:
    """Join the samples that one source can read together."""
    groups: list[list[Sample]] = []
    # A group has the encoding of its first, so those that need one come first.
    for sample in sorted(samples, key=lambda each: each.encoding is None):
        if group := next((own for own in groups if _goes_with(sample, own[0])), None):
            group.append(sample)
        else:
            groups.append([sample])
    order = [path for sample in samples for path in sample.paths]
    return [_joined(group, order) for group in groups]


def _goes_with(sample: Sample, first: Sample) -> bool:
    names, others = ([*map(column_key, each.columns)] for each in (sample, first))
    if names != others or sample.header_rows != first.header_rows:
        return False
    if sample.encoding == first.encoding:
        return True
    # A file with a byte-order mark, or in ASCII alone, reads the same under any `encoding`.
    path = sample.paths[0]
    return foreign_cells(path, first.encoding) == foreign_cells(path, sample.encoding)


def _joined(group: list[Sample], order: list[str]) -> Sample:
    first = group[0]
    rows = pd.concat([each.rows.set_axis(first.rows.columns, axis="columns") for each in group])
    rows.attrs = {key: value for each in group[::-1] for key, value in each.rows.attrs.items()}
    titles = {path: lines for each in group for path, lines in each.titles.items()}
    return replace(
        first,
        titles={path: titles[path] for path in order if path in titles},
        rows=rows,
        remarks=tuple(remark for each in group for remark in each.remarks),
    )


def _side_by_side(blocks: list[pd.DataFrame]) -> pd.DataFrame:
    """Make one wide table of blocks that repeat their row labels under other headers."""
    shared = [name for name in blocks[0] if all(name in block for block in blocks)]
    if len(shared) == blocks[0].shape[1]:
        return pd.concat(blocks)
    own = [block.drop(columns=shared).reset_index(drop=True) for block in blocks]
    rows = pd.concat([blocks[0][shared].reset_index(drop=True), *own], axis="columns").fillna("")
    rows = rows.loc[:, ~rows.columns.duplicated()]
    rows.attrs = blocks[0].attrs
    return rows
