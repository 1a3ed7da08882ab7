"""Settings: surveys of exposure to risks, and series of supply."""

from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from oncoburden._core.cell_filters import Texts
from oncoburden._core.sections import Settings
from oncoburden._settings.risk_base import RiskSource, reads
from oncoburden._settings.source_base import Role


class Indicator(NamedTuple):
    is_proportion: bool
    greatest: float = 1
    """No respondent's answer is above this, so a larger one is a code or in the wrong unit."""


INDICATORS = {
    "current_smoking": Indicator(True),
    "former_smoking": Indicator(True),
    "ever_smoking": Indicator(True),
    "cigarettes_per_day": Indicator(False, 200),
    "initiation_age": Indicator(False, 110),
    "cessation_age": Indicator(False, 110),
    "years_since_quitting": Indicator(False, 95),
    "chewing_tobacco": Indicator(True),
    "other_smokeless_tobacco": Indicator(True),
    "smokeless_tobacco": Indicator(True),
    "current_drinking": Indicator(True),
    "former_drinking": Indicator(True),
    "litres_per_adult": Indicator(False, 100),
    "grams_per_day": Indicator(False, 2000),
}


def _known(name: str) -> str:
    if name not in INDICATORS:
        raise ValueError(f'"{name}" is not one of {", ".join(INDICATORS)}')
    return name


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, dict | str) else value


IndicatorName = Annotated[str, AfterValidator(_known)]
Conditions = Annotated[tuple[dict[str, Texts], ...], BeforeValidator(_listed)]
Sex = Literal["male", "female", "both"]
SurveyColumn = Literal[
    "indicator",
    "definition",
    "survey",
    "location",
    "year",
    "sex",
    "age",
    "value",
    "standard_error",
    "lower",
    "upper",
    "sample_size",
    "sd",
    "representative",
]
SupplyColumn = Literal["item", "series", "location", "year", "value"]


class SurveyTable(RiskSource):
    """Tabulated surveys: indicator, location, year, sex, age, value.

    See docs/methods/surveys.md.
    """

    role: ClassVar[Role] = "surveys"
    reader: Literal["survey_table"]
    indicator: IndicatorName | None = None
    """What every row measures, in a file without that column."""
    columns: dict[SurveyColumn, str] = Field(default_factory=dict)
    """The file's name for a column, where it differs."""
    value_by_sex: dict[Sex, str] = Field(default_factory=dict)
    """The column of each sex's values, in a file without the columns sex and value."""
    labels: dict[SurveyColumn, dict[str, str]] = Field(default_factory=dict)
    """By column: what to read in place of a label. `ignore` leaves its rows out."""
    percent: bool = False
    """Proportions, and their errors and limits, are from 0 to 100."""
    check_limits: bool = True
    """Refuse a value outside its own interval. Only the interval's width is ever used."""


class Term(Settings):
    column: str
    """The column of answers."""
    missing: Texts = ()
    """The codes of answers that are not numbers, such as 999 for "don't know"."""
    recode: dict[str, float] = Field(default_factory=dict)
    """The number that a code stands for, such as 52 for "per week"."""


class Question(Settings):
    indicator: IndicatorName
    """What the answers measure."""
    definition: str = ""
    """A name, such as daily, if the case definition is not the indicator's own."""
    cases: Conditions = ()
    """For a proportion: who counts, as `{COLUMN: [codes]}`, or a list of such alternatives."""
    others: Conditions = ()
    """For a proportion: who does not count. Anyone else has not answered."""
    amount: Annotated[tuple[Term, ...], BeforeValidator(_listed)] = ()
    """For a mean: the column of amounts, or several whose product is the amount."""
    factor: Annotated[float, Field(gt=0)] = 1
    """For a mean: multiplies the amount, to change its unit."""
    among: Conditions = ()
    """Only these respondents are tabulated."""

    @model_validator(mode="after")
    def _fits_its_indicator(self) -> Self:
        if INDICATORS[self.indicator].is_proportion:
            if not (self.cases and self.others) or self.amount:
                raise ValueError(f"{self.indicator} is a proportion: give cases and others")
        elif self.cases or self.others or not self.amount:
            raise ValueError(f"{self.indicator} is a mean: give amount")
        return self

    def columns(self) -> list[str]:
        conditions = (*self.cases, *self.others, *self.among)
        return [*(name for one in conditions for name in one), *(t.column for t in self.amount)]


class DesignColumns(Settings):
    sex: str = "sex"
    """The column of sexes."""
    age: str = "age"
    """The column of ages in completed years."""
    weight: str | None = "weight"
    """The column of sampling weights, or null if all are equal."""
    stratum: str | None = "stratum"
    """The column of strata, or null if there are none."""
    sampling_unit: str | None = "unit"
    """The column of primary sampling units, or null if persons were sampled directly."""
    location: str = "location"
    """The column of locations, unless the source has a `location`."""
    year: str = "year"
    """The column of each survey's year or period, unless the source has a `year`."""


class SurveyMicrodata(RiskSource):
    """One row per respondent, tabulated by the survey's design. See docs/methods/surveys.md."""

    role: ClassVar[Role] = "surveys"
    reader: Literal["survey_microdata"]
    questions: Annotated[tuple[Question, ...], Field(min_length=1)]
    """How each indicator follows from the answers."""
    columns: DesignColumns = DesignColumns()
    location: str | None = None
    """The location of all respondents."""
    year: str | None = None
    """The year or period of the survey."""
    oldest_age: Annotated[int, Field(ge=15, le=120)] | None = None
    """The age that stands for itself and all above it, if ages are top-coded."""
    representative: bool = True
    """False if the sample is of only a part of its location."""

    @model_validator(mode="after")
    def _questions_differ(self) -> Self:
        keys = [(question.indicator, question.definition) for question in self.questions]
        if len(set(keys)) < len(keys):
            raise ValueError("questions: two have the same indicator and definition")
        return self


class SupplyTable(RiskSource):
    """Supply per adult and year: item, location, year, value. See docs/methods/surveys.md."""

    role: ClassVar[Role] = "supply"
    reader: Literal["supply"]
    item: str | None = None
    """What every row measures, such as cigarettes, in a file without that column."""
    columns: dict[SupplyColumn, str] = Field(default_factory=dict)
    """The file's name for a column, where it differs."""
    labels: dict[SupplyColumn, dict[str, str]] = Field(default_factory=dict)
    """By column: what to read in place of a label. `ignore` leaves its rows out."""


SurveySource = SurveyTable | SurveyMicrodata
SurveyNames = Annotated[
    tuple[Annotated[str, reads("survey_table", "survey_microdata")], ...], BeforeValidator(_listed)
]
SupplyNames = Annotated[tuple[Annotated[str, reads("supply")], ...], BeforeValidator(_listed)]
