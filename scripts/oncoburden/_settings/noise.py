"""Settings: Noise reduction."""

from typing import Annotated

from pydantic import Field

from oncoburden._core.sections import Settings


class NoiseSettings(Settings):
    """Noise reduction."""

    pool_below: Annotated[float, Field(ge=0)] = 20
    """A country with fewer deaths a year from a cause, in one sex, is pooled with its region."""
    floor: Annotated[float, Field(ge=0, le=100)] | None = None
    """The lowest death rate per 100,000. By default ours: 1% of the data's rate, by age and sex."""
