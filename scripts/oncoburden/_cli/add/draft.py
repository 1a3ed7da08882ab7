"""A source's settings while they are worked out."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import pandas as pd

from oncoburden._cli.add.questions import Asker
from oncoburden._cli.add.samples import FILE, Sample
from oncoburden._core.locations import Locations
from oncoburden._settings.layout import FROM_NAME

Kind = Literal["cases", "deaths", "population", "survival", "death_rates"]

_CELLS_TRIED = 200
# Three digits after the mark may be thousands.
_FRACTION = re.compile(r"\d+[.,](?!\d{3}$|0+$)\d+|0[.,]\d+")


class Proposal(NamedTuple):
    """The settings of a source, with what the user should know of how they were decided."""

    settings: dict[str, Any]
    remarks: list[str]


@dataclass(frozen=True)
class Request:
    """What the command line and the study say."""

    kind: Kind
    location: str | None
    """The study's code for the place of --location."""
    year: str | None
    places: Locations
    """The study's, which may be GBD's or just the one of --location."""
    populations: list[Any]
    """The study's sources of population so far."""
    years: range
    """The study's, or any if it has none yet."""
    asker: Asker

    @property
    def is_of_counts(self) -> bool:
        return self.kind in ("cases", "deaths")

    @property
    def is_of_people(self) -> bool:
        """Whether the numbers can be added up, as rates cannot."""
        return self.is_of_counts or self.kind == "population"

    @property
    def noun(self) -> str:
        """What messages call the numbers."""
        return self.kind.replace("_", " ")

    @property
    def role(self) -> str:
        """The key of the numbers under `columns`."""
        return "death_rate" if self.kind == "death_rates" else self.kind

    @property
    def keys(self) -> tuple[str, ...]:
        """The labels that each number needs, apart from its place."""
        more = {"cases": ("code",), "deaths": ("code",), "survival": ("cause", "years")}
        return ("year", "sex", "age", *more.get(self.kind, ()))


@dataclass
class Draft:
    """A sample, with the settings that the steps so far have found for it."""

    sample: Sample
    request: Request
    rows: pd.DataFrame
    """The sample's rows that the settings so far select."""
    columns: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    """All but `reader`, `path` and `columns`."""
    values: list[str] = field(default_factory=list)
    """The columns of numbers that are read. A file of records has none."""
    in_header: dict[str, list[str]] = field(default_factory=dict)
    """For each key in a wide table's header, the label of each of `values`."""
    spoken_for: set[str] = field(default_factory=set)
    """Columns without a role of their own that need no further thought."""
    remarks: list[str] = field(default_factory=list)
    """What was decided on evidence that the user should look at."""

    @property
    def asker(self) -> Asker:
        return self.request.asker

    @property
    def name(self) -> str:
        return self.sample.paths[0]

    @property
    def free_columns(self) -> list[str]:
        """The columns that no setting speaks of yet."""
        taken = {*self.columns.values(), *self.values, *self.spoken_for}
        return [name for name in self.sample.columns if name not in taken]

    def distinct(self, column: str) -> list[str]:
        """List a column's labels, without the empty one."""
        return [label for label in self.rows[column].unique().tolist() if label]

    def labels_of(self, key: str) -> list[str]:
        """List a key's labels, whether they stand in a column or in the header."""
        if key in self.columns:
            return self.distinct(self.columns[key])
        return list(dict.fromkeys(self.in_header.get(key, ())))

    def label(self, key: str, written: str, meaning: str) -> None:
        """Give a label its meaning under `labels`."""
        self.settings.setdefault("labels", {}).setdefault(key, {})[written] = meaning

    def meaning(self, key: str, written: str) -> str:
        """Give what `labels` makes of a label."""
        return str(self.settings.get("labels", {}).get(key, {}).get(written, written))

    def select(self, column: str, values: list[str]) -> None:
        """Read only the rows that have one of `values` in a column."""
        self.settings.setdefault("rows", {})[column] = values[0] if len(values) == 1 else values
        self.rows = self.rows[self.rows[column].isin(values)]

    def list_under(self, setting: str, column: str) -> None:
        """Settle a column by naming it in a list such as `sum_over`."""
        self.settings.setdefault(setting, []).append(column)
        self.spoken_for.add(column)

    def identity(self) -> list[str]:
        """List the columns that tell the rows apart, by the settings so far."""
        keys = ("location", *self.request.keys)
        by_name = [FILE] if FROM_NAME in map(self.settings.get, keys) else []
        own = [self.columns[key] for key in keys if key in self.columns]
        return [*by_name, *own, *self.settings.get("sum_over", ())]

    def captions(self) -> str:
        """Join what may say what the numbers are: titles, their header, and constant labels."""
        labels = [own[0] for name in self.free_columns if len(own := self.distinct(name)) == 1]
        worded = [label for label in labels if re.search(r"[^\W\d]|'000", label)]
        header = self.columns.get(self.request.role, "")
        return "\n".join([*self.sample.titles[self.name], header, *worded])

    def amounts(self) -> pd.Series:
        """Roughly sum each row's numbers, before their marks are understood. A record is 1."""
        if not self.values:
            return pd.Series(1.0, self.rows.index)
        table = self._rough_numbers().reshape(len(self.values), -1)
        return pd.DataFrame(table.T, self.rows.index).sum(axis="columns", min_count=1)

    def amounts_by(self, key: str) -> pd.Series:
        """Roughly sum the numbers of each of a key's labels."""
        if key in self.columns:
            return self.amounts().groupby(self.rows[self.columns[key]].to_numpy()).sum()
        labels = pd.Series(self.in_header[key]).repeat(len(self.rows)).to_numpy()
        return pd.Series(self._rough_numbers()).groupby(labels).sum()

    def cells(self) -> pd.Series:
        """Give the texts of all the numbers, column after column."""
        return pd.concat([self.rows[name] for name in self.values], ignore_index=True)

    def has_fractions(self, columns: list[str]) -> bool:
        """Tell whether most numbers of the columns are not whole, as rates are not."""
        cells = [cell for name in columns for cell in self.distinct(name)[:_CELLS_TRIED]]
        return 2 * sum(bool(_FRACTION.fullmatch(cell)) for cell in cells) > len(cells)

    def repeats_a_key(self, column: str) -> bool:
        """Tell whether a column says no more than a key does, as the serial number of a site."""
        for key in self.columns.values() if column in self.rows else ():
            pairs = len(self.rows[[column, key]].drop_duplicates())
            if pairs == self.rows[key].nunique() and 2 * pairs <= len(self.rows):
                return True
        return False

    def _rough_numbers(self) -> Any:
        positions, texts = pd.factorize(self.cells())
        digits = pd.Series(texts).str.replace(r"[.,' \xa0\u202f](?=\d{3}\b)", "", regex=True)
        numbers = pd.to_numeric(digits.str.replace(",", "."), errors="coerce")
        return numbers.to_numpy(float)[positions]
