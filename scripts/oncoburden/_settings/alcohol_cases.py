"""Settings: cancer cases attributable to alcohol, by IARC's method."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from oncoburden._core.cell_filters import Texts
from oncoburden._core.sections import Settings
from oncoburden._settings.risk_base import Sentence
from oncoburden._settings.source_base import Role, Source

Site = Literal[
    "lip_oral",
    "pharynx",
    "oesophagus",
    "colon",
    "rectum",
    "liver",
    "larynx",
    "breast",
    "stomach",
    "pancreas",
]
Ratio = Annotated[float, Field(ge=0.5, le=2)]


class GlobocanColumns(Settings):
    location: str = "location"
    """Countries, by code or name."""
    site: str = "site"
    """GLOBOCAN's names or numbers, or ICD-10 codes."""
    cases: str = "cases"
    """New cases in the year."""
    sex: str | None = None
    """By default `sex`. Without one, a row holds both sexes."""
    age: str | None = None
    """By default `age`. Without one, a row holds all ages."""


class GlobocanTable(Source):
    """One year's new cases for `alcohol_cases`: location, site, sex, age, cases."""

    role: ClassVar[Role] = "site_cases"
    reader: Literal["globocan"]
    columns: GlobocanColumns = GlobocanColumns()
    rows: dict[str, Texts] = Field(default_factory=dict)
    """Read only the rows with these values in these columns."""


class RiskPer10Grams(Settings):
    per_10g: Ratio
    """The relative risk for each 10 g of ethanol a day."""
    lower: Ratio
    """The lower limit of its 95% interval."""
    upper: Ratio
    """The upper limit."""
    threshold: Annotated[float, Field(ge=0, lt=150)] | None = None
    """The g/day below which there is no excess risk. By default, the paper's for the site."""
    source: Sentence
    """Where it was read. Goes into the notices."""

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.lower <= self.per_10g <= self.upper:
            raise ValueError("per_10g must lie between lower and upper")
        return self


class AlcoholCasesSettings(Settings):
    """Cancer cases attributable to alcohol, by IARC's method."""

    cases: Literal["table", "incidence", "registries"]
    """The source with the reader `globocan`, the study's own estimates, or the rates of
    `registries` times the population."""
    year: Annotated[int, Field(ge=1900, le=2100)] | None = None
    """The year of the cases. By default, the last of `years`."""
    registries: Texts = ()
    """Sources with the reader `ci5`, for rates and for shares of subsites and histologies. The
    first that tells the sites apart is used."""
    latency: Annotated[int, Field(ge=0, le=30, multiple_of=5)] = 10
    """The years from drinking to diagnosis."""
    litres_correction: Annotated[float, Field(gt=0, le=1)] = 0.8
    """Multiplies the litres per adult, for waste and for under-reporting in studies of risk."""
    relative_risks: dict[Site, RiskPer10Grams] = Field(default_factory=dict)
    """Log-linear risks by site, in place of the built-in ones."""

    def year_within(self, years: tuple[int, int]) -> int:
        return self.year or years[1]

    def check(self, sources: Mapping[str, Any], years: tuple[int, int], has_causes: bool) -> None:
        roles = [source.role for source in sources.values()]
        for name in self.registries:
            if name not in sources or sources[name].reader != "ci5":
                raise ValueError(f'alcohol_cases.registries: "{name}" is no source with reader ci5')
        if "surveys" not in roles:
            raise ValueError(
                "alcohol_cases: no source has drinking; see docs/methods/alcohol-cases.md"
            )
        if roles.count("site_cases") != (self.cases == "table"):
            raise ValueError(
                "alcohol_cases.cases: table needs one source with the reader globocan, and no "
                "other choice reads one"
            )
        if self.cases == "registries" and not self.registries:
            raise ValueError("alcohol_cases.registries: name the source of the rates")
        year = self.year_within(years)
        if self.cases == "incidence" and not (has_causes and years[0] <= year <= years[1]):
            raise ValueError(
                f"alcohol_cases.cases: incidence needs `causes`, and {year} among `years`"
            )
