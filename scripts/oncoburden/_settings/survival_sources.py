"""Settings: sources of relative survival."""

from pathlib import PurePath
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from oncoburden._settings.layout import KeyColumns, LaidOut
from oncoburden._settings.source_base import Download, Role, Source


class _Survival(Source):
    role: ClassVar[Role] = "survival"
    sites: dict[str, str] = Field(default_factory=dict)
    """For each cause to read, the file's name for it. By default the file uses the causes' own.
    A site that is given for several causes is taken to be their sum."""
    stand_ins: dict[str, str] = Field(default_factory=dict)
    """For causes that the file lacks, a site that lends the shape of its yearly curve, and not its
    level of survival."""
    note: str | None = None
    """A caveat about the file, repeated in the notices of every study that uses it."""


class SurvivalColumns(KeyColumns):
    cause: str | None = None
    """The column of causes or sites."""
    years: str | None = None
    """The column of years since diagnosis."""
    survival: str | None = None
    """The column of relative survival, which may have a star."""
    cases: str | None = None
    """The column of the number of patients."""


class SurvivalTable(LaidOut, _Survival):
    """Relative survival, by default in the columns cause, location, year, sex, age, years,
    survival (0-1) and, if there is one, cases."""

    reader: Literal["survival"]
    columns: SurvivalColumns = SurvivalColumns()
    age: str | None = None
    """The age group of all rows, such as 15+, in place of a column."""
    cause: str | None = None
    """The cause of all rows."""
    years: str | None = None
    """The years since diagnosis of all rows, such as 5."""
    scale: Annotated[float, Field(gt=0)] | None = None
    """Multiplies the file's survival: 0.01 for percentages."""


class SeerSurvival(_Survival):
    """One row per site and age band: site, age_at_dx, n and rs_1y to rs_10y (0-1)."""

    reader: Literal["seer_survival"]
    years: tuple[int, int]
    """The first and last year of diagnosis."""
    location: str = "USA"
    """The place whose mortality-to-incidence ratios the figures are paired with."""

    @model_validator(mode="after")
    def _years_are_in_order(self) -> Self:
        if not 1900 <= self.years[0] <= self.years[1] <= 2100:
            raise ValueError(f"years: found {list(self.years)}; give [first, last]")
        return self


class SeerStatSurvival(_Survival):
    """The life page of a SEER*Stat survival session. `path` is its .dic, beside its .txt."""

    reader: Literal["seerstat_survival"]
    location: str = "USA"
    """The place whose mortality-to-incidence ratios the figures are paired with."""

    def files(self) -> dict[str, Download | None]:
        return {self.path: self.download, str(PurePath(self.path).with_suffix(".txt")): None}


class Concord(_Survival):
    """Five-year survival in percent: Entity, Year (the last of five) and a column per site."""

    reader: Literal["concord"]


SurvivalSource = SurvivalTable | SeerSurvival | SeerStatSurvival | Concord
