"""Labels that follow an input through to every result that rests on it."""

from collections.abc import Iterable
from dataclasses import dataclass

KINDS = ("stand-in", "derived", "unverified", "counterfactual", "incomplete")
EXPOSURE = "exposure/"
"""Stands among a caveat's causes for the published exposure, if no fraction rests on the input."""


def label(flags: Iterable[bool]) -> str:
    """The text of the column `caveats`, from a flag for each of `KINDS`."""
    return ", ".join(kind for kind, is_set in zip(KINDS, flags, strict=True) if is_set)


@dataclass(frozen=True)
class Caveat:
    """Why some results should be read with care, as one of `KINDS` and a sentence."""

    kind: str
    message: str
    causes: tuple[str, ...] = ()
    """The causes that it concerns, or none if it concerns all."""
    locations: tuple[str, ...] = ()
    """The locations that it concerns, or none if it concerns all."""

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"{self.kind} is not one of {KINDS}")

    def concerns(self, cause: str) -> bool:
        return not self.causes or cause in self.causes
