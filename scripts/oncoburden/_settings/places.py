"""Settings: the study's places, where they are too few to need a file."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from oncoburden._core.sections import Settings


class Place(Settings):
    location: Annotated[str, Field(pattern=r"\S")]
    """The code or name that the results use."""
    name: str | None = None
    """Another name, by which the input files may call it."""
    parent: str | None = None
    """For a subnational unit, the `location` of the country that is the sum of its units."""
    m49: Annotated[int, Field(ge=1)] | None = None
    """Its number in the UN's files. That of a country is found from its name or ISO3 code."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: Any) -> Any:
        return {"location": given} if isinstance(given, str) else given
