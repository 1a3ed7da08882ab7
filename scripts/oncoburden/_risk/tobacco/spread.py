"""How an amount varies between people: its CV and ensemble weights, by region, sex and age."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from oncoburden._core.grid import AGE_WIDTH, OPEN_END, SEXES
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.tobacco.quantities import FIRST_AGE, TOBACCO_AGES, TobaccoGrid
from oncoburden._stats.ensemble import FAMILIES, Ensemble, fit_weights
from oncoburden._stats.kernels import Floats

ASSUMED_CV = {
    "cigarettes_per_day": 0.8,
    "initiation_age": 0.3,
    "years_since_quitting": 0.6,
    "pack_years": 0.8,
}
"""Stand-ins for inputs without a standard deviation. The first three are rounded from NHANES
2009-10 within groups of sex and age, and the last is the first."""

MIN_ANSWERS = 500
"""Ours: a stratum with fewer takes the weights of a wider one."""
_MIN_IN_CELL = 10
_BORROWED_ANSWERS = 100
"""Ours: a stratum's CV counts that of the next wider one as this many answers."""
_OLDEST_END = 85
"""An open group from 80 counts as one of five years."""
_CELL = ["source", "location", "year", "sex", "age_start"]


@dataclass(frozen=True)
class Shapes:
    weights: Floats
    """Over the grid's locations, sex, age and family."""
    _last: dict[bytes, Ensemble] = field(default_factory=dict)

    def ensemble(self, leaf: int, ages: slice = slice(None)) -> Ensemble:
        """Neighbours mostly share their weights, and so their tables."""
        weights = self.weights[leaf, :, ages]
        if (key := weights.tobytes()) not in self._last:
            self._last.clear()
            self._last[key] = Ensemble(weights)
        return self._last[key]

    def for_any_cv(self) -> "Shapes":
        """The exponential's CV is fixed, so for another quantity its weight goes to the gamma."""
        fixed, weights = FAMILIES.index("exponential"), self.weights.copy()
        weights[..., FAMILIES.index("gamma")] += weights[..., fixed]
        weights[..., fixed] = 0
        return Shapes(weights)


def _regions(layout: TobaccoGrid, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Of the grid's locations, and of the rows."""
    region = layout.frame.locations.ancestry()[:, 1]
    at = layout.frame.locations.codes.get_indexer(pd.Index(rows["location"]))
    return region[layout.frame.leaves], region[at]


def surveyed_cv(layout: TobaccoGrid, points: pd.DataFrame) -> Floats:
    """In the layout's shape; NaN if no point has a standard deviation."""
    known = points[(points["sd"] > 0) & (points["value"] > 0)]
    if known.empty:
        return np.full(layout.shape, np.nan)
    # The SD of a wide band includes the differences between its ages, so the narrowest are used.
    width = known["age_end"].clip(upper=_OLDEST_END) - known["age_start"]
    known = known[width <= max(width.min(), AGE_WIDTH)]
    of_leaves, region = _regions(layout, known)
    start, end = (known[[key]].to_numpy() for key in ("age_start", "age_end"))
    has_age = (start < TOBACCO_AGES + AGE_WIDTH) & (end > TOBACCO_AGES)
    has_sex = np.column_stack([known["sex"].isin([sex, "both"]) for sex in SEXES])
    covered = has_sex[:, :, None] & has_age[:, None, :]
    size = known["size"].fillna(_BORROWED_ANSWERS).to_numpy() - 1
    weight = covered * (size / np.maximum(covered.sum(axis=(1, 2)), 1))[:, None, None]
    squares = weight * ((known["sd"] / known["value"]).to_numpy() ** 2)[:, None, None]
    is_in = (of_leaves[:, None] == region).astype(float)
    pooled = squares.sum() / max(weight.sum(), 1e-9)
    for total in (lambda x: x.sum(axis=(0, 1)), lambda x: x.sum(axis=0)):
        pooled = (total(squares) + _MIN_IN_CELL * pooled) / (total(weight) + _MIN_IN_CELL)
    own, answers = np.tensordot(is_in, squares, 1), np.tensordot(is_in, weight, 1)
    variance = (own + _BORROWED_ANSWERS * pooled) / (answers + _BORROWED_ANSWERS)
    return np.broadcast_to(np.sqrt(variance)[:, None], layout.shape)


def fit_shapes(layout: TobaccoGrid, answers: pd.DataFrame, name: str, out: RiskWriter) -> Shapes:
    """Each stratum takes the weights of the narrowest group of answers that is large enough."""
    leaves, _, sexes, ages = layout.shape
    weights = np.tile(Ensemble.of("gamma").weights, (leaves, sexes, ages, 1))
    answers = answers[answers["age_start"] >= FIRST_AGE]
    answers = answers[answers.groupby(_CELL)["value"].transform("size") >= _MIN_IN_CELL]
    if len(answers) < MIN_ANSWERS:
        reason = f"microdata have under {MIN_ANSWERS} answers to fit an ensemble to"
        out.notify(f"{name} has a gamma distribution, because {reason}.")
        return Shapes(weights)
    of_leaves, region = _regions(layout, answers)
    cells = answers.groupby(_CELL)
    rows = answers.assign(
        all=0,
        region=region,
        sex=answers["sex"].map(SEXES.index),
        age=((answers["age_start"] - FIRST_AGE) // AGE_WIDTH).mask(answers["age_end"] == OPEN_END),
        cell=cells.ngroup(),
        # Surveys count by their respondents, whatever their populations.
        weight=answers["weight"] / cells["weight"].transform("mean"),
    )
    axes = {"all": 0, "region": of_leaves[:, None, None], "sex": np.arange(sexes)[:, None]}
    axes["age"] = np.arange(ages)
    fits = []
    for keys in (["all"], ["sex"], ["sex", "age"], ["region", "sex"], ["region", "sex", "age"]):
        for labels, group in rows.groupby(keys):
            if len(group) >= MIN_ANSWERS:
                fits.append(
                    fit_weights(*(group[c].to_numpy() for c in ("value", "weight", "cell")))
                )
                where = np.ones(weights.shape[:-1], dtype=bool)
                for key, label in zip(keys, labels, strict=True):
                    where &= axes[key] == label
                weights[where] = fits[-1][0]
    mixture = ", ".join(
        f"{f} {w:.2f}" for f, w in zip(FAMILIES, fits[0][0], strict=True) if w > 5e-3
    )
    out.notify(
        f"{name}: all {len(rows):,} answers fit an ensemble of {mixture}, at a Kolmogorov–Smirnov "
        f"distance of {fits[0][1]:.3f}. {len(fits) - 1} strata have weights of their own."
    )
    return Shapes(weights)
