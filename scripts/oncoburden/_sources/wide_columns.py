"""The columns of a wide table that a name with a star takes, and the labels in their headers."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._settings.layout import IGNORE, STAR, LaidOut
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.header_labels import split_header
from oncoburden._sources.words import is_total, plain

_PARSERS: dict[str, Callable[[str], object]] = {
    "year": labels.parse_period,
    "sex": labels.parse_sex,
    "age": labels.parse_age,
    "years": labels.parse_years_since,
}
_NUMBER = r"[-+]?[\d.,' ]*\d[\d.,]*"


def given_meanings(settings: LaidOut, key: str) -> dict[str, str]:
    """By `plain` label, what the setting `labels` says that it means as a key."""
    given = settings.labels.get(key, {})  # type: ignore[call-overload]
    return {plain(label): meaning for label, meaning in given.items()}


@dataclass(frozen=True)
class WideColumns:
    rows: pd.DataFrame
    settings: LaidOut
    columns: Mapping[str, str]
    """By role, the name of its column."""
    needed: Sequence[str]
    """The keys that no column or constant gives, and that the header must therefore hold."""
    optional: Sequence[str]
    """Those that it may hold."""
    coding: str

    def starred(self, role: str) -> dict[str, str]:
        """By column that the role's name matches, what stands in place of the star."""
        name, settings = self.columns[role], self.settings
        taken = {*self.columns.values(), *settings.listed_columns()}
        for other in self.columns.values():  # `Rate*` keeps its columns from a lone star.
            if STAR in other and len(other) > len(name):
                taken |= set(self._matching(other))
        parsed = [key for key in (*self.needed, *self.optional) if key in (*_PARSERS, "code")]
        found = {
            column: text
            for column, text in self._matching(name).items()
            if column not in taken
            and (self._holds_numbers(column) or any(self._knows(key, text) for key in parsed))
        }
        if not found:
            raise InputError(
                f'{self.rows.attrs["file"]}: no column is named like "{name}" among '
                f"{', '.join(self.rows.columns)}. Correct columns.{role}."
            )
        return found

    def header_labels(self, starred: Mapping[str, str]) -> dict[str, list[str]]:
        """By key, each column's label. Optional keys are in the header if it makes sense so."""
        file, optional = self.rows.attrs["file"], [key for key in self.optional if key in _PARSERS]
        choices = [
            [*self.needed, *more]
            for count in range(not self.needed, len(optional) + 1)
            for more in combinations(optional, count)
        ]
        if not choices:
            raise InputError(f"{file}: a * in `columns` has no label to stand for. Remove it.")
        splits = [
            (keys, [self._split(text, keys) for text in starred.values()]) for keys in choices
        ]
        keys, parts = min(splits, key=lambda split: split[1].count(None))
        if len(keys) == 1:  # Its labels are judged with those of the other keys.
            return {keys[0]: list(starred.values())}
        known = next(filter(None, parts), None)
        if known is None:
            unknown = [f'"{column}"' for column in starred]
            wanted = " and ".join(f"`{key}`" for key in keys)
            raise InputError(
                f"{file}: no setting gives {wanted}, so the header must, but {', '.join(unknown)} "
                "cannot be read so. Give the column or the constant that is lacking, give the "
                "headers' words under `labels`, or list them in skip_columns."
            )
        # A header that cannot be cut is named with the table's other unknown labels.
        whole = [
            part or known | {keys[-1]: text}
            for part, text in zip(parts, starred.values(), strict=True)
        ]
        if uncut := [
            t
            for t, part in zip(starred.values(), parts, strict=True)
            if not part and self._knows(keys[-1], t)
        ]:
            raise InputError(
                f'{file}: the header "{uncut[0]}" does not give {" and ".join(keys)}. List its '
                "column in skip_columns, or write `ignore` for it under `labels`."
            )
        return {key: [part[key] for part in whole] for key in keys}

    def beside(self, role: str, starred: Mapping[str, str]) -> list[str]:
        """For each of `starred`, the column of `role` with the same labels, or "" for none."""
        if self.columns[role] in self.rows:
            return [self.columns[role]] * len(starred)
        by_text = {plain(text): column for column, text in self.starred(role).items()}
        return [by_text.get(plain(text), "") for text in starred.values()]

    def passed_over(self, used: Collection[str]) -> dict[str, float]:
        """The sums of the other columns whose whole name is a label, such as `Unknown`."""
        keys = [key for key in self.needed if key in _PARSERS]
        names = [
            name
            for name in self.rows.columns
            if name not in (*used, *self.settings.listed_columns())
            and not is_total(name)
            and any(self._knows(key, name) for key in keys)
        ]
        sums = {
            name: float(pd.to_numeric(self.rows[name], errors="coerce").sum()) for name in names
        }
        return {name: count for name, count in sums.items() if count}

    def _matching(self, name: str) -> dict[str, str]:
        pattern = re.compile("(.+)".join(map(re.escape, name.split(STAR, 1))), re.IGNORECASE)
        return {own: match[1] for own in self.rows.columns if (match := pattern.fullmatch(own))}

    def _holds_numbers(self, name: str) -> bool:
        """False for a column of words, such as the sites' names, and for an empty one."""
        marks = [getattr(self.settings, key, ()) for key in ("zero", "suppressed", "missing")]
        cells = self.rows[name][self.rows[name] != ""].drop_duplicates()
        is_word = cells.str.contains(r"[^\W\d]") & ~cells.isin(set().union(*marks))
        return bool(cells.str.fullmatch(_NUMBER).any() or (len(cells) and not is_word.any()))

    def _split(self, text: str, keys: list[str]) -> dict[str, str] | None:
        if any(given_meanings(self.settings, key).get(plain(text)) == IGNORE for key in keys):
            return dict.fromkeys(keys, text)
        return split_header(text, keys, self._knows)

    def _knows(self, key: str, label: str) -> bool:
        if plain(label) in given_meanings(self.settings, key):
            return True
        try:
            parse_code(label, self.coding) if key == "code" else _PARSERS.get(key, str)(label)
        except ValueError:
            return False
        return True
