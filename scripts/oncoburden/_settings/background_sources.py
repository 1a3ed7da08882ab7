"""Settings: sources of places, population, all-cause death rates, covariates and shares."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from oncoburden._core.sections import Settings
from oncoburden._settings.layout import KeyColumns, LaidOut, SeveralFiles, Summed
from oncoburden._settings.source_base import Role, Source

_KEYS = ("location", "year")
_LABELS = ("sex", "age", "name", "country", "region", "super_region")


class LocationSource(Source):
    """Your own places: location, name, region, super_region, and optionally parent and m49."""

    role: ClassVar[Role] = "locations"
    reader: Literal["locations"]


class PopulationColumns(KeyColumns):
    population: str | None = None
    """The column of people. In a name such as `Age*`, the star is the labels in the header."""


class PopulationTable(Summed, SeveralFiles):
    """Mid-year population, by default in the columns location, year, sex, age and population."""

    role: ClassVar[Role] = "population"
    reader: Literal["population"]
    columns: PopulationColumns = PopulationColumns()
    scale: Annotated[float, Field(gt=0)] | None = None
    """Multiplies the file's numbers: 1000 for a table in thousands."""


class WppPopulation(Source):
    """The UN's CSV of population by age and sex, in thousands."""

    role: ClassVar[Role] = "population"
    reader: Literal["wpp_population"]


class DeathRateColumns(KeyColumns):
    death_rate: str | None = None
    """The column of rates, which may have a star."""


class DeathRateTable(LaidOut, SeveralFiles):
    """All-cause deaths per person-year, by default in the columns location, year, sex, age and
    death_rate."""

    role: ClassVar[Role] = "death_rates"
    reader: Literal["death_rates"]
    columns: DeathRateColumns = DeathRateColumns()
    scale: Annotated[float, Field(gt=0)] | None = None
    """Multiplies the file's numbers: 0.001 for rates per 1,000."""


class WppDeathRates(Source):
    """The UN's death rates for five-year periods, as in the table mx5dt of the package wpp2024."""

    role: ClassVar[Role] = "death_rates"
    reader: Literal["wpp_death_rates"]


class ColumnsBySex(Settings):
    male: str
    """The column of the values for males."""
    female: str
    """The column of the values for females."""


class CovariateTable(LaidOut, Source):
    """One row per location and year, and one or two columns per covariate."""

    role: ClassVar[Role] = "covariates"
    reader: Literal["covariates"]
    columns: Annotated[
        dict[Annotated[str, Field(pattern="^[a-z][a-z0-9_]*$")], str | ColumnsBySex],
        Field(min_length=1),
    ]
    """For each covariate's name, its column, or `{male: COLUMN, female: COLUMN}`. `location` and
    `year` name those columns, and a star stands for years in the header."""

    @field_validator("columns")
    @classmethod
    def _names_are_free(cls, columns: dict[str, object]) -> dict[str, object]:
        for name in columns:
            if name in _LABELS or (name in _KEYS and not isinstance(columns[name], str)):
                raise ValueError(f'"{name}" labels the data, so give the covariate another name')
        if not columns.keys() - set(_KEYS):
            raise ValueError("name the column of at least one covariate")
        return columns

    def named_columns(self) -> dict[str, str]:
        return {key: str(self.columns[key]) for key in _KEYS if key in self.columns}

    def covariates(self) -> dict[str, str | ColumnsBySex]:
        """The columns of the covariates, without those of places and years."""
        return {name: column for name, column in self.columns.items() if name not in _KEYS}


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
