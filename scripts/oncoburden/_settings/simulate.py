"""Settings: The simulated example world."""

from typing import Annotated

from pydantic import Field

from oncoburden._core.limits import LOCATIONS
from oncoburden._core.sections import Settings


class SimulateSettings(Settings):
    """The simulated example world."""

    seed: Annotated[int, Field(ge=0)] = 0
    """Another seed gives the same places another truth, and other published counts."""
    countries: Annotated[int, Field(ge=36, le=LOCATIONS)] = 36
    """More make a larger world, to measure time and memory on. Only the first 36 have risks."""
