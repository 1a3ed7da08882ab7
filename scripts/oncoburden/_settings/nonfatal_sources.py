"""Settings: sources of hospital procedures, disability, durations and a reference life table."""

from typing import ClassVar, Literal

from oncoburden._settings.source_base import Role, Source


class ProcedureCounts(Source):
    """Hospital counts: location, year, sex, age, procedure, count and the population covered."""

    role: ClassVar[Role] = "procedures"
    reader: Literal["procedures"]
    cancer_only: bool = False
    """The file counts only stomas for colorectal cancer, so they are not multiplied by 0.58."""


class BackgroundDisability(Source):
    """YLDs per person from other causes: age, disability, and any of location, year and sex."""

    role: ClassVar[Role] = "background_disability"
    reader: Literal["background_disability"]


class ReferenceLifeTable(Source):
    """The years that a death loses: age, life_expectancy at that exact age, and optionally sex."""

    role: ClassVar[Role] = "life_table"
    reader: Literal["life_table"]


class PhaseDurations(Source):
    """Months in each phase, in place of GBD's: cause, diagnosis, metastatic, terminal."""

    role: ClassVar[Role] = "durations"
    reader: Literal["durations"]


class DisabilityWeights(Source):
    """Weights with their 95% limits, in place of GBD's: state, mean, lower, upper."""

    role: ClassVar[Role] = "disability_weights"
    reader: Literal["disability_weights"]


NonfatalSource = (
    ProcedureCounts | BackgroundDisability | ReferenceLifeTable | PhaseDurations | DisabilityWeights
)
