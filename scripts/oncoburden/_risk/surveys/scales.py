"""The scales on which indicators are modelled: logits for proportions, logarithms for means."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.ledger import Account
from oncoburden._settings.survey_sources import INDICATORS
from oncoburden._stats.joint_process import ASSUMED_LEVEL_SD
from oncoburden._stats.kernels import Floats

ASSUMED_SIZE = 500
"""Ours: the effective sample size of a point, where no point of its indicator tells its own."""

_ASSUMED_CV = 1.0
_LEAST_SHARE_OF_MEDIAN = 0.01
_LARGEST = 30
_SPREAD_BETWEEN_COUNTRIES = {
    "initiation_age": 0.05,
    "years_since_quitting": 0.1,
    "cigarettes_per_day": 0.2,
}
"""Ours, in logarithms, for where too few countries show it. ST-GPR's own guess is made for rates,
and would put mean ages of initiation between 7 and 48."""


@dataclass(frozen=True)
class Scale:
    is_logit: bool
    stretch: float = 1
    """ST-GPR works on the logit or logarithm times this."""

    @classmethod
    def of(cls, indicator: str) -> "Scale":
        spread = _SPREAD_BETWEEN_COUNTRIES.get(indicator, ASSUMED_LEVEL_SD)
        return cls(INDICATORS[indicator].is_proportion, ASSUMED_LEVEL_SD / spread)

    def forward(self, values: Floats) -> Floats:
        return self.stretch * np.log(values / (1 - values) if self.is_logit else values)

    def back(self, values: NDArray) -> NDArray:
        raised = np.exp(np.clip(values / self.stretch, -_LARGEST, _LARGEST))
        return raised / (1 + raised) if self.is_logit else raised


def on_scale(points: pd.DataFrame, scale: Scale, account: Account) -> pd.DataFrame:
    """`points` with values that the scale can take, and `variance` on that scale.

    A design's variance is noisy in a small cell, so it is at least that of a simple random sample.
    """
    indicator, value = points["indicator"].iloc[0], points["value"]
    variance = points["variance"].where(points["variance"] > 0)
    if scale.is_logit:
        unit = (value * (1 - value)).where((value > 0) & (value < 1))
    else:
        value = value.clip(lower=_LEAST_SHARE_OF_MEDIAN * value[value > 0].median())
        ratios = (points["sd"] / value).dropna()
        unit = (value * (ratios.median() if ratios.any() else _ASSUMED_CV)) ** 2
    size = pd.Series(np.fmin(unit / variance, points["size"]))
    if unknown := size.isna().sum():
        assumed = ASSUMED_SIZE if size.isna().all() else size.quantile(0.05)
        size = size.fillna(assumed)
        account.notify(
            indicator,
            f"{unknown:,} points have no error or sample size. Each is assumed to be as precise as "
            f"a simple random sample of {assumed:,.0f}.",
        )
    if not scale.is_logit:
        return points.assign(value=value, variance=scale.stretch**2 * unit / size / value**2)
    # Half a case on each side admits 0 and 1, and removes most of a small sample's bias in logits.
    points = points.assign(effective_size=size, effective_cases=value * size)
    value = (value * size + 0.5) / (size + 1)
    return points.assign(value=value, variance=1 / (value * (1 - value) * (size + 1)))
