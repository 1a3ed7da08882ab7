"""Settings: smoking and chewing tobacco."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from oncoburden._core.cell_filters import _listed
from oncoburden._core.sections import Settings
from oncoburden._settings.risk_base import (
    Counterfactual,
    ExposureName,
    RelativeRiskName,
    RiskSource,
    reads,
)
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._settings.survey_sources import SupplyNames, SurveyNames

RelativeRiskNames = Annotated[tuple[RelativeRiskName, ...], BeforeValidator(_listed)]
Correlation = Annotated[float, Field(ge=0, le=1)]


def _as_range(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


class IhmeSmokingByAge(RiskSource):
    """IHME's smoking prevalence of 1980-2012 by age, both sexes, with a column for each year."""

    reader: Literal["ihme_smoking_by_age"]
    fill: Literal["none", "region"] = "none"
    """As for the reader `exposure`."""


class SmokingExposures(Settings):
    current: ExposureName | None = None
    """The source of finished estimates of the proportion who smoke."""
    age_pattern: Annotated[str, reads("exposure", "ihme_smoking_by_age")] | None = None
    """Prevalence by age, which spreads a `current` that is age-standardised over ages 15+."""
    former: ExposureName | None = None
    """Likewise of the proportion who have quit."""
    cigarettes_per_day: ExposureName | None = None
    """Likewise of the mean among current smokers, with its `sd`."""
    initiation_age: ExposureName | None = None
    """Likewise of current smokers' mean age at starting, in completed years."""
    pack_years: ExposureName | None = None
    """Likewise of current smokers' mean pack-years."""
    years_since_quitting: ExposureName | None = None
    """Likewise of the mean among former smokers."""


class SmokingRisks(Settings):
    pack_years: RelativeRiskNames = ()
    """Sources of current smokers' curves over pack-years. The first that has a cause is used."""
    cigarettes_per_day: RelativeRiskNames = ()
    """Sources of their curves over cigarettes per day, for causes without the above."""
    current: RelativeRiskNames = ()
    """Sources of one risk for all current smokers, for causes without a curve."""
    years_since_quitting: RelativeRiskNames = ()
    """Sources of former smokers' curves, which are scaled to start at current smokers' risk."""
    former: RelativeRiskNames = ()
    """Sources of one risk for all former smokers, for causes without a curve."""


class SmokingSettings(Settings):
    """Smoking. Each quantity is taken from `exposures` if it is there, and otherwise modelled."""

    surveys: SurveyNames = ()
    """Sources of surveys."""
    supply: SupplyNames = ()
    """Sources of the item `cigarettes`, per adult aged 15+ and year, to scale amounts to."""
    exposures: SmokingExposures = SmokingExposures()
    relative_risks: SmokingRisks
    """Against never smokers."""
    lag: Annotated[int, Field(ge=0, le=15, multiple_of=5)] = 5
    """A cohort's risk follows its exposure this many years earlier."""
    tracking: Annotated[tuple[Correlation, Correlation], BeforeValidator(_as_range)] = (0, 1)
    """The correlation of a smoker's amounts at two ages, or its range. The paper's is 0."""
    counterfactual: Counterfactual | None = None
    """`prevalence` multiplies current and former smokers, and `amount` their cigarettes."""
    stgpr: StgprSettings = StgprSettings()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.surveys or self.exposures.current):
            raise ValueError("give surveys, or exposures.current")
        if self.exposures.age_pattern and not self.exposures.current:
            raise ValueError("exposures.age_pattern: applies only to exposures.current")
        if self.tracking[0] > self.tracking[1]:
            raise ValueError("tracking: give one value, or [least, greatest]")
        risks = self.relative_risks
        if not (risks.pack_years or risks.cigarettes_per_day or risks.current):
            raise ValueError("relative_risks: give pack_years, cigarettes_per_day or current")
        if self.counterfactual:
            self.counterfactual.allow("amount", "prevalence")
        return self


class ChewingSettings(Settings):
    """Chewing tobacco."""

    surveys: SurveyNames = ()
    """Sources of surveys of chewing, other smokeless, or all smokeless tobacco."""
    exposure: ExposureName | None = None
    """In place of `surveys`: the source of finished estimates of the proportion who chew."""
    relative_risks: RelativeRiskName
    """The source of chewers' risks against lifelong non-users."""
    adjust: Literal["surveys", "estimates"] = "surveys"
    """Which values of all smokeless tobacco become chewing. The paper takes a model's estimates."""
    counterfactual: Counterfactual | None = None
    """`prevalence` multiplies the share who chew."""
    stgpr: StgprSettings = StgprSettings()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if bool(self.surveys) == bool(self.exposure):
            raise ValueError("give either surveys or exposure")
        if self.counterfactual:
            self.counterfactual.allow("prevalence")
        return self
