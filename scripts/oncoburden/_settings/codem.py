"""Settings: the cause of death ensemble model."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from oncoburden._core.sections import Settings
from oncoburden._settings.cause_names import CauseName

Positive = Annotated[float, Field(gt=0, le=100)]
Share = Annotated[float, Field(gt=0, lt=1)]
AgeBreak = Annotated[int, Field(ge=5, le=95, multiple_of=5)]

_PSIS = (1, 1.05, 1.1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5)
_MOST_IN_A_LEVEL = 12


class Candidate(Settings):
    """A covariate that the models may select."""

    level: Annotated[int, Field(ge=1, le=3)]
    """1 for a strong, proximal relationship with the cause, down to 3 for a weak or distal one."""
    direction: Annotated[int, Field(ge=-1, le=1)]
    """The sign that its coefficient must have, or 0 for either."""


def _is_searchable(offer: dict[str, Candidate]) -> dict[str, Candidate]:
    levels = [candidate.level for candidate in offer.values()]
    if any(levels.count(level) > _MOST_IN_A_LEVEL for level in levels):
        raise ValueError(
            f"give at most {_MOST_IN_A_LEVEL} covariates of each level, as every subset is fitted"
        )
    return offer


Offer = Annotated[dict[str, Candidate], AfterValidator(_is_searchable)]


class CodemSettings(Settings):
    """The cause of death ensemble model."""

    covariates: dict[CauseName, Offer] = Field(default={})
    """By cause, covariates to offer in place of the papers'. At most 12 of each level."""
    age_breaks: dict[CauseName, tuple[AgeBreak, ...]] = Field(default={})
    """By cause, the ages at which a separate model starts: [50] models under 50 and 50+ apart."""
    holdouts: Annotated[int, Field(ge=1, le=100)] = 20
    """The number of times that the data are split into training rows and two tests."""
    psi: Annotated[tuple[Annotated[float, Field(ge=1, le=100)], ...], Field(min_length=1)] = _PSIS
    """The values of ψ to choose from. A component weighs ψ times as much as the next in rank."""
    row_weights: Literal["precision", "published"] = "precision"
    """In the mixed models, less weight for points of few deaths, or the papers' equal weights."""
    uncertainty: Literal["joint", "published"] = "joint"
    """Errors that are joint over ages and wider without data, or the papers' independent ages."""
    time_lambda: tuple[Positive, Positive] = (0.5, 2)
    """The smoother's λ for a country with data and for one without. Higher is smoother."""
    space_zeta: tuple[Share, Share] = (0.99, 0.7)
    """The smoother's ζ for a country with data and for one without: the nearest data's share."""
    age_omega: Annotated[float, Field(gt=0, le=3)] = 1
    """The smoother's ω: the decay of weights for each age group apart."""
    scale: Annotated[float, Field(ge=1, le=100)] = 10
    """The scale of the Gaussian process, in years."""
