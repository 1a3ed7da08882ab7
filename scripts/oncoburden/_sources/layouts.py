"""Applying a layout from the configuration: columns, labels, rows and constants."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from oncoburden._core.errors import InputError
from oncoburden._settings.layout import FROM_NAME, STAR, LaidOut
from oncoburden._sources.faults import raise_together
from oncoburden._sources.files import column_key, read_chunks, read_rows, require_columns
from oncoburden._sources.header_labels import from_name
from oncoburden._sources.header_rows import read_blocks
from oncoburden._sources.labels import sexes_of_initials
from oncoburden._sources.stacked import Stacked, joined
from oncoburden._sources.wide_columns import WideColumns, given_meanings
from oncoburden._sources.words import plain

_IN_MESSAGES = {"age": "age group", "years": "years since diagnosis"}
_VALUES_SHOWN = 20


@dataclass(frozen=True)
class Layout:
    """A source's settings, with what its reader needs of a table."""

    settings: LaidOut
    keys: Sequence[str]
    """The labels that every number must have, from a column, the header or a constant."""
    optional_keys: Sequence[str] = ()
    usual: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By role, the names under which its column is looked for if the settings name none."""
    given: Mapping[str, str] = field(default_factory=dict)
    """Columns by role, beside those of the settings."""
    inherited: Mapping[str, str] = field(default_factory=dict)
    """Constants that hold unless the settings have a column or a constant of their own."""
    encoding: str | None = None
    coding: str = "icd10"
    value: str = ""
    """The role of the numbers, where their column is found by its usual name."""

    @property
    def columns(self) -> dict[str, str]:
        return {**self.settings.named_columns(), **self.given}

    def read(self, paths: Sequence[Path]) -> list[list[pd.DataFrame]]:
        """For each file, its table, in several blocks if its header comes again."""
        height, required = self.settings.header_rows or 1, self._required()
        files = [
            read_blocks(path, self.encoding, height, required)
            if height > 1
            else [read_rows(path, self.encoding, columns=required)]
            for path in paths
        ]
        for path, blocks in zip(paths, files, strict=True):
            for rows in blocks:
                rows.attrs = rows.attrs | {"path": str(path)}
        return files

    def read_in_chunks(self, path: Path) -> Iterator[pd.DataFrame]:
        """A long table that may be too large to hold as text."""
        if path.suffix.lower() == ".dic" or self.settings.header_rows or self.settings.fill_down:
            yield from self.read([path])[0]
            return
        for rows in read_chunks(path, self.encoding, columns=self._required()):
            rows.attrs = rows.attrs | {"path": str(path)}
            yield rows

    def stack(
        self, files: Sequence[Sequence[pd.DataFrame]], role: str, beside: Collection[str] = ()
    ) -> list[Stacked]:
        """For each file, the numbers of `role`, with any that go `beside` them."""
        filled = [[self.filled_down(rows) for rows in blocks] for blocks in files]
        self._refuse_unmatched_filters([rows for blocks in filled for rows in blocks])
        return [joined([self._stack(rows, role, beside) for rows in each]) for each in filled]

    def tables(
        self, paths: Sequence[Path], role: str, beside: Collection[str] = ()
    ) -> list[Stacked]:
        """For each file, the numbers that `rows` selects and `labels` does not ignore."""
        tables = [table.used() for table in self.stack(self.read(paths), role, beside)]
        if not any(map(len, tables)):
            raise InputError(f"{tables[0].file}: `rows` and `labels` leave no row. Correct them.")
        return [table for table in tables if len(table)]

    def remedy(self, key: str) -> str:
        """What to do about a label that has no meaning."""
        return (
            f"Give its meaning under labels.{key}, or write `ignore` there to leave its rows out."
        )

    def _required(self) -> list[str]:
        """The columns by which the header is found."""
        columns = self.columns
        named = [name for name in columns.values() if STAR not in name]
        if len(named) == len(columns):
            unnamed = [
                r for r in (*self.keys, self.value) if not (r in columns or self._constant(r))
            ]
            named += [self.usual[role][0] for role in unnamed if len(self.usual.get(role, ())) == 1]
        return list(dict.fromkeys([*named, *self.settings.listed_columns()]))

    def _constant(self, key: str) -> str | None:
        return getattr(self.settings, key, None) or self.inherited.get(key)

    def filled_down(self, rows: pd.DataFrame) -> pd.DataFrame:
        """`rows`, with the label above in each empty cell of the columns of `fill_down`."""
        filled = {c: rows[c].replace("", None).ffill().fillna("") for c in self.settings.fill_down}
        return rows.assign(**filled)

    def _refuse_unmatched_filters(self, tables: list[pd.DataFrame]) -> None:
        errors = []
        for column, wanted in self.settings.rows.items():
            found = pd.concat([rows[column].drop_duplicates() for rows in tables]).unique()
            errors += [
                InputError(
                    f'{tables[0].attrs["file"]}: no row has {column} "{value}". It has '
                    f"{', '.join(found[:_VALUES_SHOWN])}. Correct the source's `rows`."
                )
                for value in wanted
                if plain(value) not in set(map(plain, found))
            ]
        raise_together(errors)

    def _columns_in(self, rows: pd.DataFrame) -> dict[str, str]:
        """By role, the named columns, and those that stand in the file under a usual name."""
        found, present = self.columns, {column_key(name): name for name in rows.columns}
        taken = set(map(column_key, found.values()))
        for role, names in self.usual.items():
            usual = [present[k] for k in map(column_key, names) if k in present and k not in taken]
            if usual and role not in found and not self._constant(role):
                found[role] = usual[0]
        return found

    def _stack(self, rows: pd.DataFrame, role: str, beside: Collection[str]) -> Stacked:
        columns = self._columns_in(rows)
        columns.setdefault(role, role)
        needed, optional = (
            [key for key in keys if key not in columns and not self._constant(key)]
            for keys in (self.keys, self.optional_keys)
        )
        wide = WideColumns(rows, self.settings, columns, needed, optional, self.coding)
        if columns[role] in rows or STAR not in columns[role]:
            require_columns(rows, [columns[role]])
            self._refuse_lacking(needed, rows)
            starred, in_header = {columns[role]: ""}, {}
        else:
            starred = wide.starred(role)
            in_header = wide.header_labels(starred)
        index = rows.index[np.tile(np.arange(len(rows)), len(starred))]

        def under_one_another(names: Iterable[str]) -> ExtensionArray:
            blank = pd.Series("", rows.index, dtype="str")
            return pd.concat([rows[name] if name else blank for name in names]).array

        sources = {role: list(starred)}
        sources |= {other: wide.beside(other, starred) for other in beside if other in columns}
        written, names = {}, {own: columns[own] for own in sources}
        for key in (*self.keys, *self.optional_keys):
            if key in columns:
                written[key] = under_one_another([columns[key]] * len(starred))
                names[key] = columns[key]
            elif key in in_header:
                written[key] = pd.Series(in_header[key], dtype="str").repeat(len(rows)).array
                names[key] = f"the {_IN_MESSAGES.get(key, key)} of the column"
            elif constant := self._constant(key):
                label = from_name(key, rows.attrs["path"]) if constant == FROM_NAME else constant
                written[key] = pd.Series(label, index, dtype="str").array
                names[key] = f"the source's {key}"
        texts = {key: self._relabelled(key, pd.Series(own)).array for key, own in written.items()}
        texts |= {own: under_one_another(found) for own, found in sources.items()}
        used = set(columns.values()).union(*sources.values())
        unused = [name for name in rows.columns if name not in used]
        if len(starred) > 1:  # A wide table's other numbers tell no rows apart.
            unused = [name for name in unused if self._is_a_label(rows[name])]
        others = {name: under_one_another([name] * len(starred)) for name in unused}
        return Stacked(
            texts=pd.DataFrame(texts, index),
            written=pd.DataFrame(written, index),
            others=pd.DataFrame(others, index),
            names=names,
            is_selected=np.tile(self._selected(rows), len(starred)),
            attrs=rows.attrs,
            passed_over=wide.passed_over(used) if in_header else {},
        )

    def _is_a_label(self, column: pd.Series) -> bool:
        is_summed = column.name in getattr(self.settings, "sum_over", ())
        return is_summed or not column.str.fullmatch(r"\d*[.,]\d+").any()

    def _selected(self, rows: pd.DataFrame) -> np.ndarray:
        chosen = np.ones(len(rows), dtype=bool)
        for column, wanted in self.settings.rows.items():
            matches = [text for text in rows[column].unique() if plain(text) in map(plain, wanted)]
            chosen &= rows[column].isin(matches).to_numpy()
        return chosen

    def _relabelled(self, key: str, written: pd.Series) -> pd.Series:
        given = given_meanings(self.settings, key)
        if key == "sex" and STAR not in given:  # Before `rows` can hide one of a pair.
            given |= sexes_of_initials(
                [text for text in written.unique() if plain(text) not in given]
            )
        if not given:
            return written
        meanings = {
            text: given.get(plain(text), given.get(STAR, text)) for text in written.unique()
        }
        return written.map(meanings).astype("str")

    def _refuse_lacking(self, keys: list[str], rows: pd.DataFrame) -> None:
        raise_together(
            InputError(
                f'{rows.attrs["file"]}: no column named "{self.usual.get(key, [key])[0]}" among '
                f"{', '.join(rows.columns)}. Name it as columns.{key}, or give `{key}` if it is "
                "the same in all rows."
            )
            for key in keys
        )
