"""Settings: sources of single studies of a risk, which are pooled into relative risks."""

from typing import Annotated, Literal

from pydantic import Field

from oncoburden._core.cell_filters import Texts
from oncoburden._core.sections import Settings
from oncoburden._settings.risk_base import RiskSource


class StudyColumns(Settings):
    study: str = "study"
    """Names each study."""
    cause: str | None = None
    """Slugs or GBD's names."""
    sex: str | None = None
    """Read for the causes in `by_sex`."""
    rr: str = "rr"
    """The relative risk, odds ratio or hazard ratio."""
    lower: str | None = None
    """The lower limit of its 95% interval."""
    upper: str | None = None
    """The upper limit."""
    se: str | None = None
    """The standard error of its logarithm, in place of `lower` and `upper`."""
    category: str | None = None
    """The level of a categorical exposure."""
    dose: str | None = None
    """The dose of the exposed, or the lower end of their range."""
    dose_upper: str | None = None
    """The upper end of that range. Empty for an open range."""
    reference: str | None = None
    """The dose that they are compared with, or the lower end of that range."""
    reference_upper: str | None = None
    """The upper end of that range."""


class StudyTable(RiskSource):
    """Results of single studies, to be pooled. See docs/inputs/exposures.md."""

    reader: Literal["risk_studies"]
    columns: StudyColumns = StudyColumns()
    rows: dict[str, Texts] = Field(default_factory=dict)
    """Read only the rows with these values in these columns."""
    cause: str | None = None
    """The cause of every row, in a file without that column."""
    causes: dict[str, str] = Field(default_factory=dict)
    """For a cause that the file calls otherwise, the file's name for it."""
    by_sex: Texts = ()
    """The causes whose risk is pooled for each sex apart."""
    first_age: Annotated[int, Field(ge=0, le=95, multiple_of=5)] = 0
    """The youngest age at which the risks hold."""
    log_scale: bool = False
    """`rr`, `lower` and `upper` are natural logarithms."""
    shape: Literal["free", "increasing", "decreasing", "log_linear"] = "free"
    """A constraint on curves."""
