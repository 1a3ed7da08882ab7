"""Applying a layout from the configuration: columns, labels, rows and constants."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._settings.layout import FROM_NAME, IGNORE, STAR, LaidOut
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.faults import raise_together
from oncoburden._sources.files import column_key, read_chunks, read_rows, require_columns
from oncoburden._sources.header_labels import from_name, split_header
from oncoburden._sources.header_rows import read_blocks
from oncoburden._sources.stacked import Stacked, joined
from oncoburden._sources.words import plain

_PARSERS: dict[str, Callable[[str], object]] = {
    "year": labels.parse_period,
    "sex": labels.parse_sex,
    "age": labels.parse_age,
    "years": labels.parse_years_since,
}
_IN_MESSAGES = {"age": "age group", "years": "years since diagnosis"}
_NUMBER = r"[-+]?[\d.,' ]*\d[\d.,]*"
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
        columns, settings = self.columns, self.settings
        named = [name for name in columns.values() if STAR not in name]
        if len(named) == len(columns):
            unnamed = [
                r for r in (*self.keys, self.value) if not (r in columns or self._constant(r))
            ]
            named += [self.usual[role][0] for role in unnamed if len(self.usual.get(role, ())) == 1]
        listed = (*settings.rows, *settings.fill_down, *getattr(settings, "sum_over", ()))
        return list(dict.fromkeys([*named, *listed, *settings.skip_columns]))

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
        open_keys = [
            key
            for key in (*self.keys, *self.optional_keys)
            if key not in columns and not self._constant(key)
        ]
        columns.setdefault(role, role)
        if columns[role] in rows:
            self._refuse_lacking([key for key in open_keys if key in self.keys], rows)
            starred, in_header = {columns[role]: ""}, {}
        else:
            starred = self._starred(rows, columns, role, open_keys)
            in_header = self._header_labels(rows, starred, open_keys)
        long = rows.iloc[np.tile(np.arange(len(rows)), len(starred)), :0]

        def repeated(column: str) -> pd.Series:
            return pd.concat([rows[column]] * len(starred))

        written, names = {}, {}
        for key in (*self.keys, *self.optional_keys):
            if key in columns:
                written[key], names[key] = repeated(columns[key]).array, columns[key]
            elif key in in_header:
                written[key] = pd.Series(in_header[key], dtype="str").repeat(len(rows)).array
                names[key] = f"the {_IN_MESSAGES.get(key, key)} of the column"
            elif constant := self._constant(key):
                label = from_name(key, rows.attrs["path"]) if constant == FROM_NAME else constant
                written[key] = pd.Series(label, long.index, dtype="str").array
                names[key] = f"the source's {key}"
        texts = {key: self._relabelled(key, pd.Series(own)).array for key, own in written.items()}
        texts[role] = pd.concat([rows[column] for column in starred]).array
        used = {*starred, *columns.values()}
        for other in (other for other in beside if other in columns):
            sources = self._beside(rows, columns, other, starred, open_keys)
            blank = pd.Series("", rows.index, dtype="str")
            texts[other] = pd.concat([rows[c] if c else blank for c in sources]).array
            used |= set(sources)
        unused = [name for name in rows.columns if name not in used]
        if len(starred) > 1:  # A wide table's other numbers tell no rows apart.
            unused = [name for name in unused if self._is_a_label(rows[name])]
        return Stacked(
            texts=pd.DataFrame(texts, long.index),
            written=pd.DataFrame(written, long.index),
            others=pd.DataFrame({name: repeated(name).array for name in unused}, long.index),
            names=names | {own: columns[own] for own in (role, *beside) if own in columns},
            is_selected=np.tile(self._selected(rows), len(starred)),
            attrs=rows.attrs,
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

    def _meanings(self, key: str) -> dict[str, str]:
        given = self.settings.labels.get(key, {})  # type: ignore[call-overload]
        return {plain(label): meaning for label, meaning in given.items()}

    def _relabelled(self, key: str, written: pd.Series) -> pd.Series:
        if not (given := self._meanings(key)):
            return written
        meanings = {
            text: given.get(plain(text), given.get(STAR, text)) for text in written.unique()
        }
        return written.map(meanings).astype("str")

    def _knows(self, key: str, label: str) -> bool:
        if plain(label) in self._meanings(key):
            return True
        try:
            parse_code(label, self.coding) if key == "code" else _PARSERS.get(key, str)(label)
        except ValueError:
            return False
        return True

    def _refuse_lacking(self, keys: list[str], rows: pd.DataFrame) -> None:
        raise_together(
            InputError(
                f'{rows.attrs["file"]}: no column named "{self.usual.get(key, [key])[0]}" among '
                f"{', '.join(rows.columns)}. Name it as columns.{key}, or give `{key}` if it is "
                "the same in all rows."
            )
            for key in keys
        )

    def _starred(
        self, rows: pd.DataFrame, columns: Mapping[str, str], role: str, open_keys: list[str]
    ) -> dict[str, str]:
        """By column that the role's name matches, what stands in place of the star."""
        name, settings = columns[role], self.settings
        if STAR not in name:
            require_columns(rows, [name])
        taken = {*columns.values(), *settings.rows, *settings.skip_columns, *settings.fill_down}
        taken |= set(getattr(settings, "sum_over", ()))
        for other in columns.values():  # `Rate*` keeps its columns from a lone star.
            if STAR in other and len(other) > len(name):
                taken |= set(_matching(rows, other))
        parsed = [key for key in open_keys if key in (*_PARSERS, "code")]
        found = {
            column: text
            for column, text in _matching(rows, name).items()
            if column not in taken
            and (self._holds_numbers(rows[column]) or any(self._knows(key, text) for key in parsed))
        }
        if not found:
            raise InputError(
                f'{rows.attrs["file"]}: no column is named like "{name}" among '
                f"{', '.join(rows.columns)}. Correct columns.{role}."
            )
        return found

    def _holds_numbers(self, column: pd.Series) -> bool:
        """False for a column of words, such as the sites' names, and for an empty one."""
        marks = [
            m for key in ("zero", "suppressed", "missing") for m in getattr(self.settings, key, ())
        ]
        cells = column[column != ""].drop_duplicates()
        is_word = cells.str.contains(r"[^\W\d]") & ~cells.isin(marks)
        return bool(cells.str.fullmatch(_NUMBER).any() or (len(cells) and not is_word.any()))

    def _header_labels(
        self, rows: pd.DataFrame, starred: Mapping[str, str], open_keys: list[str]
    ) -> dict[str, list[str]]:
        """By key, each column's label. Optional keys are in the header if it makes sense so."""
        needed = [key for key in open_keys if key in self.keys]
        optional = [key for key in open_keys if key not in needed and key in _PARSERS]
        choices = [
            [*needed, *more]
            for count in range(not needed, len(optional) + 1)
            for more in combinations(optional, count)
        ]
        splits = [[self._split(text, keys) for text in starred.values()] for keys in choices]
        fewest = min(range(len(choices)), key=lambda at: splits[at].count(None), default=None)
        if fewest is None:
            raise InputError(f"{rows.attrs['file']}: a * in `columns` has no label to stand for.")
        keys, parts = choices[fewest], splits[fewest]
        if len(keys) == 1:  # Its labels are judged with those of the other keys.
            return {keys[0]: list(starred.values())}
        if unknown := [f'"{c}"' for c, part in zip(starred, parts, strict=True) if part is None]:
            wanted = " and ".join(f"`{key}`" for key in keys)
            raise InputError(
                f"{rows.attrs['file']}: no setting gives {wanted}, so the header must, but "
                f"{', '.join(unknown)} cannot be read so. Give the column or the constant that is "
                "lacking, give the headers' words under `labels`, or list them in skip_columns."
            )
        return {key: [part[key] for part in parts if part] for key in keys}

    def _split(self, text: str, keys: list[str]) -> dict[str, str] | None:
        for key in keys:
            if self._meanings(key).get(plain(text)) == IGNORE:
                return dict.fromkeys(keys, text)
        return split_header(text, keys, self._knows)

    def _beside(
        self,
        rows: pd.DataFrame,
        columns: Mapping[str, str],
        role: str,
        starred: Mapping[str, str],
        open_keys: list[str],
    ) -> list[str]:
        """For each of `starred`, the column of `role` with the same labels, or "" for none."""
        if columns[role] in rows:
            return [columns[role]] * len(starred)
        own = self._starred(rows, columns, role, open_keys)
        by_text = {plain(text): column for column, text in own.items()}
        return [by_text.get(plain(text), "") for text in starred.values()]


def _matching(rows: pd.DataFrame, name: str) -> dict[str, str]:
    pattern = re.compile("(.+)".join(map(re.escape, name.split(STAR, 1))), re.IGNORECASE)
    return {column: match[1] for column in rows.columns if (match := pattern.fullmatch(column))}
