"""Settings: the one way in which the layout of a user's table is described."""

from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, PlainSerializer, model_validator

from oncoburden._core.cell_filters import Texts
from oncoburden._core.sections import Settings
from oncoburden._settings.paths import each_from_home
from oncoburden._settings.source_base import Source

STAR = "*"
"""In a column's name it stands for the labels in the header, and in `labels` for all others."""
IGNORE = "ignore"
FROM_NAME = "from_name"


PathList = Annotated[Texts, Field(min_length=1), AfterValidator(each_from_home)]
Paths = Annotated[PathList, PlainSerializer(lambda paths: paths[0] if len(paths) == 1 else paths)]
"""A single path is recorded as text, as it was written."""
AgeNumbers = Literal["single_years", "first_ages", "group_numbers"]
Key = Literal["location", "population", "year", "sex", "age", "code", "cause", "years", "category"]


class KeyColumns(Settings):
    location: str | None = None
    """The column of the study's locations, as codes or names."""
    year: str | None = None
    """The column of years or periods."""
    sex: str | None = None
    """The column of sexes."""
    age: str | None = None
    """The column of ages."""


class LaidOut(Settings):
    """What the description of any table has, beside its `columns`. See docs/inputs/tables.md."""

    location: str | None = None
    """The location of all rows in place of a column, or `from_name` for the sheet's or file's."""
    year: str | None = None
    """The year or period of all rows, such as 2013-2017, or `from_name`."""
    sex: Literal["male", "female", "both", "from_name"] | None = None
    """The sex of all rows, in place of a column."""
    rows: dict[str, Texts] = Field(default={})
    """By column, the values of the rows to read."""
    labels: dict[Key, dict[str, str]] = Field(default={})
    """By role, what the file's own labels mean, or `ignore`. The label `*` is all the others."""
    header_rows: Annotated[int, Field(ge=1, le=3)] | None = None
    """The rows of the header, if more than one. A column is then named like `2019 | Male`."""
    fill_down: Texts = ()
    """The columns in which an empty cell repeats the label above it."""
    skip_columns: Texts = ()
    """The columns that a `*` would take, and that hold something else."""

    def named_columns(self) -> dict[str, str]:
        """By role, the columns that the settings name."""
        columns = dict(getattr(self, "columns", {}))
        return {role: name for role, name in columns.items() if isinstance(name, str)}

    def listed_columns(self) -> list[str]:
        """The columns that the other settings name."""
        return [*self.rows, *self.fill_down, *self.skip_columns]

    @model_validator(mode="after")
    def _gives_no_key_twice(self) -> Self:
        for key in self.named_columns():
            if getattr(self, key, None) is not None and key in get_args(Key):
                raise ValueError(one_of(key))
        return self


class Summed(LaidOut):
    """A table of people or events, whose rows can be added up."""

    sum_over: Texts = ()
    """The columns whose values the study does not tell apart, such as provinces."""
    add_repeats: bool = False
    """Add up the rows that are given more than once, where otherwise they stop the run."""
    age_numbers: AgeNumbers | None = None
    """What an age that is a lone number means."""

    def listed_columns(self) -> list[str]:
        return [*super().listed_columns(), *self.sum_over]


class SeveralFiles(Source):
    """A source that may lie in several files or sheets of one layout."""

    path: Paths  # type: ignore[assignment]
    """The file, or a list of files or sheets in one layout, relative to `data_dir`."""

    def tables(self) -> list[str]:
        return list(self.path)

    @model_validator(mode="after")
    def _downloads_one_file(self) -> Self:
        if self.download and len({path.partition("#")[0] for path in self.path}) > 1:
            raise ValueError("download fetches one file; make a source of each path")
        return self


def one_of(key: str) -> str:
    """The message for a key that is given both as a column and as a constant, or not at all."""
    return f"give either columns.{key}, or {key} if it is the same in all rows"
