"""Settings: declared risks, particulate matter, asbestos and the other occupational carcinogens."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from oncoburden._core.cell_filters import Texts
from oncoburden._core.grid import AGES
from oncoburden._core.sections import Settings
from oncoburden._settings.risk_base import (
    Counterfactual,
    ExposureName,
    RelativeRiskName,
    RiskSource,
    reads,
)

Amount = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]


def _as_range(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


Range = Annotated[tuple[Amount, Amount], BeforeValidator(_as_range)]

FACTOR_DEFAULTS: dict[str, dict[str, Any]] = {
    # The TMREL is recalled, and the highest dose is ours.
    "radon": {"tmrel": 0, "per": 100, "highest_dose": 1000, "unit": "Bq/m3"},
    # Ebrahimi 2021, table S6.
    "low_fruit": {"tmrel": (310, 340), "protective": True, "unit": "g/day"},
}


def _check_range(tmrel: tuple[float, float] | None) -> None:
    if tmrel and tmrel[0] > tmrel[1]:
        raise ValueError(f"tmrel: found {list(tmrel)}; give [low, high]")


class Factor(Settings):
    exposure: ExposureName
    """The source of the share of people in each category or, with `tmrel`, of the mean dose."""
    relative_risks: RelativeRiskName | None = None
    """Their source. GBD 2019's are built in for the risks that docs/methods/risks.md lists."""
    parent: str | None = None
    """The group that a risk of your own belongs to, such as diet or environmental."""
    first_age: int | None = None
    """The youngest age group affected. By default, the youngest of the relative risks."""
    tmrel: Range | None = None
    """The dose of minimum risk, or `[low, high]` to draw it evenly. Makes the risk continuous."""
    protective: bool = False
    """The harm is in doses below the `tmrel`, as with fruit."""
    per: Positive | None = None
    """The table has one relative risk, for each rise of this many units, in place of a curve."""
    highest_dose: Positive | None = None
    """With `per`, the dose above which the risk rises no further."""
    distribution: Literal["lognormal", "gamma", "normal"] = "lognormal"
    """Of doses between people."""
    cv: Positive | None = None
    """Their standard deviation as a share of the mean, where the source gives none."""
    exposed_share: ExposureName | None = None
    """The source of the share of people who have a dose at all, if not everyone has."""
    unit: str = ""
    """Of the dose, for the outputs."""
    counterfactual: Counterfactual | None = None
    """The exposure to compare with. By default, that of minimum risk."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        _check_range(self.tmrel)
        if self.first_age is not None and self.first_age not in AGES:
            raise ValueError(f"first_age: {self.first_age} does not start a five-year age group")
        if self.tmrel is None:
            of_doses = ("protective", "per", "highest_dose", "distribution", "cv", "exposed_share")
            for key in self.model_dump(include=set(of_doses), exclude_defaults=True):
                raise ValueError(f"{key} is for a continuous risk, which needs a tmrel")
            if self.counterfactual:
                self.counterfactual.allow("prevalence")
        elif self.highest_dose and (not self.per or self.highest_dose <= self.tmrel[0]):
            raise ValueError("highest_dose needs per, and must be above the tmrel")
        elif self.per and not (self.protective or self.highest_dose):
            raise ValueError("per needs highest_dose, or the risk would rise without bound")
        return self


class ParticulateMatterSettings(Settings):
    ambient: ExposureName
    """The source of the population-weighted mean outdoor PM2.5, in µg/m³."""
    relative_risks: RelativeRiskName
    """The source of the curve that outdoor and household PM2.5 share."""
    solid_fuels: ExposureName | None = None
    """The source of the share of people who cook with solid fuels."""
    household_excess: Amount | ExposureName | None = None
    """The µg/m³ that they breathe on top of the outdoor level: a source, or one number."""
    tmrel: Range = (2.4, 5.9)
    """The concentration of minimum risk, drawn evenly between these."""
    counterfactual: Counterfactual | None = None
    """`amount` and `limit` change the outdoor level, and `prevalence` the use of solid fuels."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        _check_range(self.tmrel)
        if (self.solid_fuels is None) != (self.household_excess is None):
            raise ValueError("give both solid_fuels and household_excess, or neither")
        if self.counterfactual and self.solid_fuels is None:
            self.counterfactual.allow("amount", "limit")
        return self


class RatesBySex(Settings):
    male: Amount
    """For males."""
    female: Amount
    """For females."""


class _Occupational(Settings):
    counterfactual: Counterfactual | None = None
    """A `prevalence` of exposure to compare with. By default, none is exposed."""

    @model_validator(mode="after")
    def _changes_prevalence(self) -> Self:
        if self.counterfactual:
            self.counterfactual.allow("prevalence")
        return self


class AsbestosSettings(_Occupational):
    mesothelioma: ExposureName | None = None
    """The source of mesothelioma deaths per 100,000. By default, the study's own estimates."""
    unexposed_rate: RatesBySex
    """Mesothelioma deaths per 100,000 without asbestos. GBD's are unpublished."""
    exposed_rate: Positive
    """The same among heavily exposed workers."""
    relative_risks: RelativeRiskName | None = None
    """Their source, in place of GBD 2019's."""

    @model_validator(mode="after")
    def _exposure_raises_the_rate(self) -> Self:
        if self.exposed_rate <= max(self.unexposed_rate.male, self.unexposed_rate.female):
            raise ValueError("exposed_rate must be above unexposed_rate")
        return self


class CarcinogenSettings(_Occupational):
    employment: ExposureName
    """The source of the share of people who work, by sex and age up to 95+."""
    industries: ExposureName
    """The source of the share of workers in each industry, which is its `category`."""
    exposure_rates: Annotated[str, reads("carcinogen_rates")]
    """The source of the share of each industry's workers who are exposed to each carcinogen."""
    turnover: Positive | ExposureName
    """People ever exposed for each one exposed now: a source, or one number."""
    short_turnover: Positive | ExposureName | None = None
    """The same for benzene and formaldehyde, whose cancers come sooner."""
    developed: Texts = ("High-income",)
    """Locations, regions or super-regions where 10% of exposure is high. Elsewhere 50% is."""


class CarcinogenRates(RiskSource):
    """Shares of workers exposed: carcinogen, industry, rate, and optionally lower and upper."""

    reader: Literal["carcinogen_rates"]


class Mediation(Settings):
    risk: str
    """The risk, part of whose effect runs through another."""
    mediator: str
    """That other."""
    factor: Annotated[float, Field(ge=0, le=1)]
    """The share of the excess risk that does."""
    causes: Texts = ()
    """By default, all."""
