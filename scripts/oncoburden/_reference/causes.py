"""The causes, how they nest, and the ages and sexes in which each can occur."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.rounds import DEFAULT_ROUND, Round

ALL_CANCERS = "all_cancers"
LEUKAEMIA = "leukaemia"
LIVER = "liver"


@dataclass(frozen=True)
class Cause:
    slug: str
    name: str
    sexes: tuple[str, ...]
    first_age: int
    fatal: bool
    parent: str = ""
    """Empty for a neoplasm that is counted in preparation but not estimated."""
    round: Round = DEFAULT_ROUND

    def allowed(self) -> NDArray[np.bool_]:
        """Over sex and age: where the cause can occur."""
        return np.outer(np.isin(SEXES, self.sexes), np.array(AGES) >= self.first_age)


def causes(round: Round = DEFAULT_ROUND) -> dict[str, Cause]:
    """The causes that counts are mapped to. Only their first ages differ between rounds."""
    return _read("causes", round)


def aetiologies(round: Round = DEFAULT_ROUND) -> dict[str, Cause]:
    """The parts of liver cancer, which no code tells apart."""
    return _read("aetiologies", round)


def modelled_causes() -> tuple[str, ...]:
    """The malignant cancers that have models of their own. They add up to all cancers."""
    return tuple(slug for slug, cause in causes().items() if cause.parent)


def leukaemias() -> tuple[str, ...]:
    return tuple(slug for slug, cause in causes().items() if cause.parent == LEUKAEMIA)


@cache
def _read(table: str, round: Round) -> dict[str, Cause]:
    # Without pandas, which would slow down every start of Snakemake.
    lines = Path(__file__).with_name(f"{table}.csv").read_text(encoding="utf-8").splitlines()
    return {
        row["cause"]: Cause(
            row["cause"],
            row["name"],
            SEXES if row["sex"] == "both" else (row["sex"],),
            int(row[f"first_age_{round}"]),
            row["fatal"] == "true",
            row["parent"],
            round,
        )
        for row in csv.DictReader(lines)
    }
