"""Formulas 2 to 5 of the paper, for every country, sex, age group and draw."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from oncoburden._core.grid import SEXES
from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._risk.alcohol.intake import HIGHEST_DOSE, SD_PER_MEAN, SD_PER_MEAN_LIMITS, Intake
from oncoburden._risk.alcohol_cases.drinking import Drinking
from oncoburden._risk.alcohol_cases.sites import Normals, SiteRisk

Parts = NDArray[np.float32]
"""Over country, sex, age group, draw and the parts that add up to a total."""

EDGES = (0.1, *range(10, int(HIGHEST_DOSE) + 1, 10))
STEPS = tuple(f"{end - 10}-{end}" for end in EDGES[1:])
CATEGORIES = {"moderate": 0, "risky": 20, "heavy": 60}
"""The g/day at which each starts."""
IN_CATEGORY = np.digitize(EDGES[:-1], list(CATEGORIES.values()))[:, None] == [1, 2, 3]
"""Over step and category."""


class DrinkerIntake:
    def __init__(self, drinking: Drinking, normals: Normals, thresholds: Sequence[float]) -> None:
        self._intakes = []
        for sex in SEXES:
            error = np.ptp(SD_PER_MEAN_LIMITS[sex]) / INTERVAL_WIDTH
            spread = SD_PER_MEAN[sex] + error * normals("spread", sex)
            self._intakes.append(Intake(spread, (EDGES[0], EDGES[-1]), thresholds))
        grams = np.nan_to_num(drinking.grams)
        self._positions = [own.locate(grams[:, s]) for s, own in enumerate(self._intakes)]
        self._current = np.where(grams > 0, drinking.current, 0).astype(np.float32)

    def excess(self, risk: SiteRisk) -> Parts:
        """∫ P_CD(x) (RR(x) − 1) dx over each of `STEPS`."""
        by_sex = [
            positions.read(intake.table_by_band(risk.excess(intake.doses), EDGES))
            for intake, positions in zip(self._intakes, self._positions, strict=True)
        ]
        excess = np.stack(by_sex, axis=1)
        return np.multiply(excess, self._current[..., None], out=excess)


def with_former_drinkers(excess: Parts, former: NDArray[np.floating], risk: SiteRisk) -> Parts:
    """The excess of each of `CATEGORIES`, and then P_FD (RR_FD − 1)."""
    of_former = former * (risk.former[:, None] - 1)
    by_category = excess @ IN_CATEGORY.astype(np.float32)
    return np.concatenate([by_category, of_former[..., None]], axis=-1, dtype=np.float32)


def fractions(excess: Parts) -> Parts:
    """Each part's excess over 1 plus that of all parts."""
    return excess / (1 + excess.sum(axis=-1, keepdims=True))
