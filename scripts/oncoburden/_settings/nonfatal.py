"""Settings: Survival, prevalence and disability."""

from typing import Annotated, Literal

from pydantic import Field

from oncoburden._core.sections import Settings


class NonfatalSettings(Settings):
    """Survival, prevalence and disability."""

    min_cases: Annotated[int, Field(ge=1)] = 25
    """Survival figures that rest on fewer cases are not used. Mesothelioma, nasopharynx cancer and
    acute myeloid leukaemia need at most 10."""
    survival_model: Literal["quasibinomial", "poisson"] = "quasibinomial"
    """The regression of five-year survival on the MIR. GBD 2017's is poisson."""
    survival_floor: bool = False
    """Keep five-year survival above a worst case, as GBD 2017 does."""
    survival_curves: Literal["by_age", "all_ages"] = "by_age"
    """The reference curves of yearly survival. GBD 2017's are all_ages."""
    prevalence: Literal["steady_state", "cohorts"] = "steady_state"
    """steady_state books a patient's time at the age and year of diagnosis, as GBD does. cohorts
    books it at the age and in the year when it is lived."""
    life_table: Literal["gbd2019", "gbd2017"] = "gbd2019"
    """The reference life table for YLLs, unless a source has the reader life_table."""
