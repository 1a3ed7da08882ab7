"""A source's settings while they are worked out."""

from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from oncoburden._cli.add.questions import Asker
from oncoburden._cli.add.samples import FILE, Sample
from oncoburden._core.locations import Locations

Kind = Literal["cases", "deaths", "population", "survival", "death_rates"]

VALUE_ROLES = {"death_rates": "death_rate"}


@dataclass(frozen=True)
class Request:
    """What the command line and the study say."""

    kind: Kind
    location: str | None
    year: str | None
    places: Locations
    """The study's, which may be GBD's or just the one of --location."""
    populations: list[Any]
    """The study's sources of population so far."""
    asker: Asker

    @property
    def is_of_counts(self) -> bool:
        return self.kind in ("cases", "deaths")

    @property
    def role(self) -> str:
        """The key of the numbers under `columns`."""
        return VALUE_ROLES.get(self.kind, self.kind)

    @property
    def keys(self) -> tuple[str, ...]:
        """The labels that each number needs, apart from its place."""
        more = {"cases": ("code",), "deaths": ("code",), "survival": ("cause", "years")}
        return ("year", "sex", "age", *more.get(self.kind, ()))


@dataclass
class Draft:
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
        taken = {
            *self.columns.values(),
            *self.values,
            *self.spoken_for,
            *self.settings.get("rows", ()),
        }
        return [name for name in self.sample.columns if name not in taken]

    def distinct(self, column: str) -> list[str]:
        """A column's labels, without the empty one."""
        return [label for label in self.rows[column].unique() if label]

    def labels_of(self, key: str) -> list[str]:
        """A key's labels, wherever they stand."""
        if key in self.columns:
            return self.distinct(self.columns[key])
        return list(dict.fromkeys(self.in_header.get(key, ())))

    def label(self, key: str, written: str, meaning: str) -> None:
        self.settings.setdefault("labels", {}).setdefault(key, {})[written] = meaning

    def meaning(self, key: str, written: str) -> str:
        return str(self.settings.get("labels", {}).get(key, {}).get(written, written))

    def select(self, column: str, values: list[str]) -> None:
        self.settings.setdefault("rows", {})[column] = values[0] if len(values) == 1 else values
        self.rows = self.rows[self.rows[column].isin(values)]

    def identity(self) -> list[str]:
        """The columns that tell the rows apart, by the settings so far."""
        keys = ("location", *self.request.keys)
        by_name = [FILE] if "from_name" in map(self.settings.get, keys) else []
        own = [self.columns[key] for key in keys if key in self.columns]
        return [*by_name, *own, *self.settings.get("sum_over", ())]

    def amounts(self) -> pd.Series:
        """Roughly, the sum of each row's numbers, before their marks are understood."""
        digits = (
            self.rows[name].str.replace(r"[., ](?=\d{3}\b)", "", regex=True) for name in self.values
        )
        numbers = [pd.to_numeric(texts.str.replace(",", "."), errors="coerce") for texts in digits]
        if not numbers:
            return pd.Series(1.0, self.rows.index)
        table = pd.DataFrame({at: own.to_numpy(float) for at, own in enumerate(numbers)})
        return table.sum(axis="columns", min_count=1).set_axis(self.rows.index)

    def cells(self) -> pd.Series:
        """The texts of all the numbers."""
        return pd.concat([self.rows[name] for name in self.values], ignore_index=True)
