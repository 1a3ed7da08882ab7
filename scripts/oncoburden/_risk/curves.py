"""Draws of a dose-response curve, relative to the dose of minimum risk."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oncoburden._risk.exposures import Array
from oncoburden._settings.risk_base import Counterfactual

# The most that log RR may change between knots, where it bends and where draws' TMRELs lie.
_BENDING_STEP = 0.01
_TMREL_STEP = 0.002
_MOST_KNOTS = 500


@dataclass(frozen=True)
class DoseCurve:
    doses: Array
    values: Array
    """Over dose, sex, age and draw. The curve is flat beyond the doses."""
    tmrel: Array
    """Over draw."""
    protective: bool = False
    is_log_linear: bool = False

    def __call__(self, dose: Array) -> Array:
        """From doses over anything, sex, age and draw. The last three may have length 1."""
        harmful = np.minimum(dose, self.tmrel) if self.protective else np.maximum(dose, self.tmrel)
        return self._read(harmful) / self._at_tmrel

    def shifted(self, dose: Array, counterfactual: Counterfactual) -> Array:
        """The dose under a counterfactual."""
        dose = dose * counterfactual.amount
        if counterfactual.limit is None:
            return dose
        return np.asarray(
            (np.maximum if self.protective else np.minimum)(dose, counterfactual.limit)
        )

    def knots(self, counterfactual: Counterfactual | None = None) -> Array:
        """Doses between which every draw of the curve is as good as linear."""
        parts = [self.doses, self._between(self.tmrel.min(), self.tmrel.max(), _TMREL_STEP)]
        if self.is_log_linear:
            parts.append(self._between(self.doses[0], self.doses[-1], _BENDING_STEP))
        knots = np.concatenate(parts)
        if counterfactual:
            knots = np.append(knots, counterfactual.limit or 0) / (counterfactual.amount or 1)
        return np.unique(np.append(knots, 0).round(9))

    def _between(self, low: float, high: float, step: float) -> Array:
        ends = np.log(self._read(np.reshape([low, high], (2, 1, 1, 1))))
        count = np.abs(ends[1] - ends[0]).max() / step
        return np.linspace(low, high, int(min(count, _MOST_KNOTS)) + 2)

    @cached_property
    def _at_tmrel(self) -> Array:
        return self._read(self.tmrel.reshape(1, 1, 1, -1))

    def _read(self, dose: Array) -> Array:
        below = (self.doses.searchsorted(dose) - 1).clip(0, len(self.doses) - 2)
        share = ((dose - self.doses[below]) / np.diff(self.doses)[below]).clip(0, 1)
        start, end = (np.take_along_axis(self.values, at, axis=0) for at in (below, below + 1))
        return np.asarray(
            start * (end / start) ** share if self.is_log_linear else start + share * (end - start)
        )
