"""Settings: the data that the analyst leaves out."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from oncoburden._core.cell_filters import CellFilter, Texts
from oncoburden._settings.cause_names import CauseList


class Exclusion(CellFilter):
    """Drops the data that match every field given. A field takes one value or a list."""

    source: Texts = ()
    """Names under `sources`. Surveys and supply are dropped only if they are named."""
    cause: CauseList = ()
    """Causes."""
    reason: Annotated[str, Field(pattern=r"\S")]
    """Goes into the ledger."""

    @model_validator(mode="after")
    def _is_a_filter(self) -> Self:
        if not (self.source or self.location or self.cause or self.year or self.sex or self.age):
            raise ValueError("give at least one of source, location, cause, year, sex and age")
        return self
