"""Settings: sources of finished exposure estimates and of relative risks."""

from typing import Literal, Self

from pydantic import Field, model_validator

from oncoburden._core.cell_filters import Texts
from oncoburden._core.sections import Settings
from oncoburden._settings.alcohol import TourismTable
from oncoburden._settings.background_sources import ColumnsBySex
from oncoburden._settings.layout import LaidOut
from oncoburden._settings.risk_base import RiskSource
from oncoburden._settings.risk_factors import CarcinogenRates
from oncoburden._settings.study_sources import StudyTable
from oncoburden._settings.survey_sources import SupplyTable, SurveySource
from oncoburden._settings.tobacco import IhmeSmokingByAge


class _Columns(Settings):
    sex: str | None = None
    """Without it, a row holds for both sexes."""
    age: str | None = None
    """Without it, a row holds for all ages."""
    category: str | None = None
    """The level of a categorical exposure."""
    lower: str | None = None
    """The lower limit of the 95% interval."""
    upper: str | None = None
    """Its upper limit."""


class ExposureColumns(_Columns):
    location: str | None = None
    """Codes or names. By default `location` or `iso3`."""
    year: str | None = None
    """Without it, a row holds for all years."""
    value: str | ColumnsBySex = "value"
    """The proportion exposed or the mean dose, or `{male: COLUMN, female: COLUMN}`."""
    se: str | None = None
    """The value's standard error, in place of `lower` and `upper`."""
    sd: str | None = None
    """The standard deviation of the dose between people."""
    geometric_sd: str | None = None
    """In place of `sd`. The value is then a geometric mean."""


class ExposureTable(LaidOut, RiskSource):
    """Finished estimates of one exposure: location, value, and any of year, sex, age, category,
    lower, upper, se and sd."""

    reader: Literal["exposure"]
    columns: ExposureColumns = ExposureColumns()
    scale: float = 1
    """Multiplies the file's values: 0.01 turns percentages into proportions."""
    offset: float = 0
    """Is added after scaling. With a scale of -0.01, 1 gives the share that is left."""
    fill: Literal["none", "region"] = "none"
    """A location without data is not estimated, or takes the median of its region's countries,
    failing that of its super-region's or of all, and is labelled as derived."""

    @model_validator(mode="after")
    def _scale_keeps_the_data(self) -> Self:
        if self.scale == 0:
            raise ValueError("scale: must not be 0")
        return self


class RelativeRiskColumns(_Columns):
    cause: str | None = None
    """Slugs or GBD's names."""
    dose: str | None = None
    """The points of a curve. A unit may follow the number."""
    rr: str = "rr"
    """The relative risk."""


class RelativeRiskTable(RiskSource):
    """One risk's relative risks: cause, rr, dose or category, and any of sex, age, lower, upper."""

    reader: Literal["relative_risks"]
    columns: RelativeRiskColumns = RelativeRiskColumns()
    rows: dict[str, Texts] = Field(default_factory=dict)
    """Read only the rows with these values in these columns."""
    causes: dict[str, str] = Field(default_factory=dict)
    """For a cause that the file calls otherwise, the file's name for it."""
    offset: float = 0
    """Is added to each risk and limit: 1 for a file of excess risks."""


# Each family of risks adds its own readers here.
AnyRiskSource = (
    SurveySource
    | SupplyTable
    | IhmeSmokingByAge
    | ExposureTable
    | RelativeRiskTable
    | CarcinogenRates
    | StudyTable
    | TourismTable
)
