"""Settings: alcohol as a risk factor."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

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

_ETHANOL_GRAMS_PER_LITRE = 789


class TourismTable(RiskSource):
    """Where a location's visitors come from, and their stay: location, origin, visitors, days."""

    reader: Literal["tourism"]


class AlcoholSettings(Settings):
    """Alcohol, from either raw inputs or finished estimates. See docs/methods/alcohol.md."""

    relative_risks: RelativeRiskName
    """The source of curves over grams of ethanol a day."""
    surveys: SurveyNames = ()
    """Raw: sources of current_drinking and grams_per_day."""
    supply: SupplyNames = ()
    """Raw: sources of ethanol, or of beer, wine and spirits; of unrecorded_share; of visitors."""
    tourism: Annotated[str, reads("tourism")] | None = None
    """Raw: the source of visitors' origins and stays."""
    grams_per_litre: Annotated[float, Field(ge=500, le=1000)] = _ETHANOL_GRAMS_PER_LITRE
    """Raw: turns litres of ethanol into grams. The GBD paper's equation has 1,000."""
    stgpr: StgprSettings = StgprSettings()
    current_drinkers: ExposureName | None = None
    """Finished: the source of the proportion who drank in the past year."""
    grams_per_day: ExposureName | None = None
    """Finished: the source of their mean daily intake of ethanol."""
    tmrel_weights: dict[str, Annotated[float, Field(ge=0)]] = Field(default_factory=dict)
    """The DALYs of each outcome of `relative_risks`, cancer or not, which weight the curves for
    the TMREL. They are needed if any curve falls below 1."""
    counterfactual: Counterfactual | None = None
    """Compare with this in place of the TMREL."""

    @model_validator(mode="after")
    def _has_one_kind_of_exposure(self) -> Self:
        raw, finished = (self.surveys, self.supply), (self.current_drinkers, self.grams_per_day)
        is_raw = all(raw) and not any(finished)
        if not (is_raw or (all(finished) and not any((*raw, self.tourism)))):
            raise ValueError(
                "give either surveys and supply, or current_drinkers and grams_per_day"
            )
        if not is_raw and self.grams_per_litre != _ETHANOL_GRAMS_PER_LITRE:
            raise ValueError("grams_per_litre applies only to supply. Remove it")
        if self.tmrel_weights and not any(self.tmrel_weights.values()):
            raise ValueError("tmrel_weights: all are 0")
        return self
