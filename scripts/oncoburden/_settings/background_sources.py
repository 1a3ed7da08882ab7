"""Settings: sources of places, population, all-cause death rates, covariates and shares."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from oncoburden._core.sections import Settings
from oncoburden._settings.source_base import Role, Source

_LABELS = ("location", "year", "sex", "age", "name", "country", "region", "super_region")


class LocationSource(Source):
    """Your own places: location, name, region, super_region, and optionally parent and m49."""

    role: ClassVar[Role] = "locations"
    reader: Literal["locations"]


class PopulationTable(Source):
    """Mid-year population in persons: location, year, sex, age, population."""

    role: ClassVar[Role] = "population"
    reader: Literal["population"]


class WppPopulation(Source):
    """The UN's CSV of population by age and sex, in thousands."""

    role: ClassVar[Role] = "population"
    reader: Literal["wpp_population"]


class DeathRateTable(Source):
    """All-cause deaths per person-year: location, year, sex, age, death_rate."""

    role: ClassVar[Role] = "death_rates"
    reader: Literal["death_rates"]


class WppDeathRates(Source):
    """The UN's death rates for five-year periods, as in the table mx5dt of the package wpp2024."""

    role: ClassVar[Role] = "death_rates"
    reader: Literal["wpp_death_rates"]


class ColumnsBySex(Settings):
    male: str
    """The column of the values for males."""
    female: str
    """The column of the values for females."""


class CovariateTable(Source):
    """One row per location and year, and one or two columns per covariate."""

    role: ClassVar[Role] = "covariates"
    reader: Literal["covariates"]
    columns: Annotated[
        dict[Annotated[str, Field(pattern="^[a-z][a-z0-9_]*$")], str | ColumnsBySex],
        Field(min_length=1),
    ]
    """For each covariate's name, its column, or `{male: COLUMN, female: COLUMN}`."""

    @field_validator("columns")
    @classmethod
    def _names_are_free(cls, columns: dict[str, object]) -> dict[str, object]:
        for name in columns:
            if name in _LABELS:
                raise ValueError(f'"{name}" labels the data, so give the covariate another name')
        return columns


class AetiologyTable(Source):
    """Shares of liver cancer: location, hepatitis_b, hepatitis_c, alcohol, nash, other, and
    optionally year, sex, age and cases."""

    role: ClassVar[Role] = "aetiologies"
    reader: Literal["liver_aetiologies"]


class StandardPopulationTable(Source):
    """Your own standard for age-standardised rates: age, population."""

    role: ClassVar[Role] = "standard_population"
    reader: Literal["standard_population"]


BackgroundSource = (
    LocationSource
    | PopulationTable
    | WppPopulation
    | DeathRateTable
    | WppDeathRates
    | CovariateTable
    | AetiologyTable
    | StandardPopulationTable
)
