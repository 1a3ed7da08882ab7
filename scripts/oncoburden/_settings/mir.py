"""Settings: Mortality-to-incidence ratios."""

from typing import Annotated, Literal

from pydantic import Field

from oncoburden._core.sections import Settings
from oncoburden._settings.stgpr import Amplitude, StgprSettings


class MirStgprSettings(StgprSettings):
    """The model of the ratios."""

    amplitude: Amplitude | None = 1
    """The SD of the `by_age` process. If null, it is estimated from the data by MADN."""


class MirSettings(Settings):
    """Mortality-to-incidence ratios."""

    min_cases: Annotated[float, Field(ge=1)] = 15
    """A ratio based on fewer cases is dropped."""
    min_cases_rare: Annotated[float, Field(ge=1)] = 10
    """For mesothelioma and acute lymphoid leukaemia this many cases will do."""
    haq_filters: bool = True
    """Drop implausibly low and high ratios of countries outside the top HAQ Index quintile."""
    caps: Literal["by_age", "all_ages"] = "by_age"
    """Caps for each age, or one pair for all, with the upper from ratios of 50 cases or more."""
    lower_cap_percentile: Annotated[float, Field(ge=0, lt=50)] = 5
    """No ratio is estimated below this percentile of the cleaned ratios of its cancer and age."""
    upper_cap_percentile: Annotated[float, Field(gt=50, le=100)] = 95
    """No ratio is estimated above this percentile of the cleaned ratios of its cancer and age."""
    least_upper_cap: Annotated[float, Field(ge=0, le=5)] = 1
    """An upper cap is raised to this, so that poorer care than any in the data can be estimated."""
    stgpr: MirStgprSettings = MirStgprSettings()
