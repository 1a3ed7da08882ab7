"""A table of any layout as one row for each of its numbers, with that number's labels."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._settings.layout import IGNORE
from oncoburden._sources.numerals import numbers
from oncoburden._sources.words import is_total


@dataclass(frozen=True)
class Stacked:
    """Every table here is all text, and has the file's row numbers as its index."""

    texts: pd.DataFrame
    """By role, the numbers and their labels, which are in our words where `labels` has them."""
    written: pd.DataFrame
    """By key, the labels as the file has them."""
    others: pd.DataFrame
    """The file's columns that have no role."""
    names: dict[str, str]
    """By role, what messages call it."""
    is_selected: NDArray[np.bool_]
    attrs: dict[Any, Any]
    passed_over: dict[str, float]
    """The sums of the columns that a star does not take, though their names are labels."""

    def __contains__(self, role: str) -> bool:
        return role in self.texts

    def __getitem__(self, role: str) -> pd.Series:
        """A role's texts, which messages can name by their file, row and column."""
        column = self.texts[role].rename(self.names[role])
        column.attrs = self.attrs
        return column

    def __len__(self) -> int:
        return len(self.texts)

    @property
    def file(self) -> str:
        return str(self.attrs["file"])

    @property
    def is_ignored(self) -> NDArray[np.bool_]:
        """Where `labels` says to leave a number out."""
        return np.asarray((self.texts[list(self.written)] == IGNORE).any(axis="columns"))

    @property
    def is_ignored_total(self) -> NDArray[np.bool_]:
        """Where a label that is ignored is that of a total, so that nothing is lost with it."""
        found = np.zeros(len(self), dtype=bool)
        for key, written in self.written.items():
            is_out = (self.texts[key] == IGNORE).to_numpy()
            found |= is_out & written.isin(filter(is_total, written[is_out].unique())).to_numpy()
        return found

    def where(self, chosen: NDArray[np.bool_] | pd.Series) -> Self:
        """The numbers that are `chosen`."""
        mask = np.asarray(chosen, dtype=bool)
        tables: dict[str, Any] = {
            name: getattr(self, name)[mask]
            for name in ("texts", "written", "others", "is_selected")
        }
        return replace(self, **tables)

    def used(self) -> Self:
        """The numbers that `rows` selects and `labels` does not ignore."""
        return self.where(self.is_selected & ~self.is_ignored)

    def with_texts(self, role: str, texts: pd.Series) -> Self:
        """The same, with other texts for a role."""
        return replace(self, texts=self.texts.assign(**{role: texts.array}))

    def numbers(self, role: str, **limits: Any) -> pd.Series:
        """A role's texts as numbers. The other columns may show which is the decimal mark."""
        beside = [column for _, column in self.others.items()]
        beside += [self.texts[other] for other in self.texts if other not in (role, *self.written)]
        columns: dict[Any, Any] = {number: own.array for number, own in enumerate(beside)}
        table = pd.DataFrame({self.names[role]: self.texts[role].array} | columns, self.texts.index)
        table.attrs = self.attrs
        return numbers(table, self.names[role], **limits)


def joined(parts: list[Stacked]) -> Stacked:
    """The blocks of one file as one table."""
    if len(parts) == 1:
        return parts[0]
    tables: dict[str, Any] = {
        name: pd.concat([getattr(part, name) for part in parts]).fillna("")
        for name in ("texts", "written", "others")
    }
    return replace(parts[0], is_selected=np.concatenate([p.is_selected for p in parts]), **tables)
