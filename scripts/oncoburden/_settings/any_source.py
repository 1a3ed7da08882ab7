"""Settings: a source of any kind, which its `reader` tells."""

from typing import Annotated

from pydantic import Field

from oncoburden._settings.alcohol_cases import GlobocanTable
from oncoburden._settings.background_sources import BackgroundSource
from oncoburden._settings.count_sources import CountSource
from oncoburden._settings.nonfatal_sources import NonfatalSource
from oncoburden._settings.risk_sources import AnyRiskSource
from oncoburden._settings.survival_sources import SurvivalSource

AnySource = Annotated[
    CountSource
    | BackgroundSource
    | SurvivalSource
    | NonfatalSource
    | AnyRiskSource
    | GlobocanTable,
    Field(discriminator="reader"),
]
