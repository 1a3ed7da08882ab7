"""Settings: the mortality stage."""

from typing import Literal

from oncoburden._core.sections import Settings
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings
from oncoburden._settings.stgpr import StgprSettings


class MortalitySettings(Settings):
    model: Literal["codem", "stgpr"] = "codem"
    """The ensemble, or a single ST-GPR model, which is quicker."""
    noise_reduction: NoiseSettings = NoiseSettings()
    codem: CodemSettings = CodemSettings()
    stgpr: StgprSettings = StgprSettings()
