"""Settings: picking cells by place, year, sex and age."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from oncoburden._core.grid import AGES, age_range
from oncoburden._core.sections import Settings


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Texts = Annotated[tuple[str, ...], BeforeValidator(_listed)]


class CellFilter(Settings):
    """Matches the cells that fit every field given. A field takes one value or a list."""

    location: Texts = ()
    """Location codes. A country's code takes in its subnational units."""
    year: Texts = ()
    """Years or spans, such as 2004 or 1990-1994."""
    sex: Annotated[tuple[Literal["male", "female"], ...], BeforeValidator(_listed)] = ()
    """One sex."""
    age: Texts = ()
    """Age groups or ranges of them, such as 50-54, 0-19 or 85+."""

    @model_validator(mode="after")
    def _spans_are_readable(self) -> Self:
        self.years()
        self.ages()
        return self

    def years(self) -> list[int]:
        years: list[int] = []
        for span in self.year:
            ends = span.split("-")
            is_span = len(ends) <= 2 and all(end.isdecimal() and len(end) == 4 for end in ends)
            if not is_span or ends[0] > ends[-1]:
                raise ValueError(f'"{span}" is not a year or a span such as 1990-1994')
            years += range(int(ends[0]), int(ends[-1]) + 1)
        return years

    def ages(self) -> list[int]:
        ranges = [age_range(label) for label in self.age]
        return [age for age in AGES if any(start <= age < end for start, end in ranges)]
