"""Settings: Spatiotemporal Gaussian process regression."""

from typing import Annotated, Literal

from pydantic import Field

from oncoburden._core.sections import Settings

Amplitude = Annotated[float, Field(gt=0, le=5)]
Zeta = Annotated[float, Field(gt=0, lt=1)]


class TieredSmoothing(Settings):
    """The weights of GBD 2017's mortality-to-incidence ratios."""

    time_lambda: Annotated[float, Field(gt=0, le=100)] = 2
    """λ: a point d years away has the weight (1 − (d/(m + 1))^λ)³, where m is the greatest d."""
    space_zeta: tuple[Zeta, Zeta] = (0.95, 0.5)
    """ξ for a location with data and for one without: the share of each tier of places in the
    weight that nearer tiers leave."""


class StgprSettings(Settings):
    """Spatiotemporal Gaussian process regression."""

    time_decay: Annotated[float, Field(ge=0, le=3)] = 0.05
    """λ: in smoothing, a point d years away has the weight exp(−λd)."""
    age_decay: Annotated[float, Field(ge=0, le=5)] = 0.5
    """ω: in smoothing, a point d age groups away has the weight exp(−ωd)."""
    space_weight: Annotated[float, Field(ge=1e-6, le=1)] = 0.01
    """ζ: in smoothing, a point d steps up the hierarchy of places has the weight ζ to the d."""
    tiered: TieredSmoothing | None = None
    """If present, the older weights replace `time_decay` and `space_weight`."""
    scale: Annotated[float, Field(ge=1, le=100)] = 10
    """The years over which the Gaussian process is correlated."""
    process: Literal["joint", "by_age"] = "joint"
    """One process over ages and years, with estimated variances, or the papers' one per age."""
    amplitude: Amplitude | None = None
    """The SD of the `by_age` process. If null, it is estimated from the data by MADN."""
