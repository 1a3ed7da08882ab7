"""The values of a column that are sums of its other values, as regions are of their provinces."""

import numpy as np
import pandas as pd

# A sum that is not called one must agree with its parts so closely, cell by cell.
_ROUNDING = 0.002
# Smaller counts are equal to the sum of some others by chance.
_FEWEST_IN_A_SUM = 100
_MOST_PARTS = 500


class Parts:
    """A column's labels in the order of the file, with their counts in each cell."""

    def __init__(self, column: pd.Series, cell: np.ndarray, amounts: pd.Series) -> None:
        self._position, labels = pd.factorize(column)
        self.labels: list[str] = labels.tolist()
        self._cell, self._amounts = cell, np.nan_to_num(amounts.to_numpy())
        self._sums = dict(zip(self.labels, np.bincount(self._position, self._amounts), strict=True))

    def add_up(self, wholes: list[str], parts: list[str]) -> bool:
        """Tell whether two sets of labels have the same counts in every cell."""
        total = sum(self._sums[label] for label in wholes)
        gap = total - sum(self._sums[label] for label in parts)
        if total < _FEWEST_IN_A_SUM or abs(gap) > _ROUNDING * total:
            return False
        signs = np.array([(label in wholes) - (label in parts) for label in self.labels])
        gaps = np.bincount(self._cell, signs[self._position] * self._amounts)
        return bool(np.abs(gaps).sum() <= _ROUNDING * total)

    def sums_by_code(self) -> list[str]:
        """Find the codes such as AT1 that are the sum of those which begin with them."""
        labels = self.labels if len(self.labels) <= _MOST_PARTS else []
        below = {
            top: [x for x in labels if x != top and x.startswith(top)] for top in labels if top
        }
        return [
            top
            for top, own in below.items()
            if own and self.add_up([top], [label for label in own if not below[label]])
        ]

    def sums_by_position(self) -> list[str]:
        """Find the labels that are the sum of those next to them, or together of all the later."""
        labels = self.labels if len(self.labels) <= _MOST_PARTS else []
        for count in range(2, (len(labels) + 1) // 2):
            if self.add_up(labels[:count], labels[count:]):
                return labels[:count]
        found: list[str] = []
        # The smallest come first, so that a sum of sums is compared with the parts of those.
        for whole in sorted(labels, key=self._sums.__getitem__):
            others = [label for label in labels if label not in found]
            at = others.index(whole)
            if any(
                self._starts_with_parts(whole, run) for run in (others[at + 1 :], others[:at][::-1])
            ):
                found.append(whole)
        return found

    def _starts_with_parts(self, whole: str, run: list[str]) -> bool:
        gaps = np.cumsum([self._sums[label] for label in run]) - self._sums[whole]
        ends = np.flatnonzero(np.abs(gaps) <= _ROUNDING * self._sums[whole])
        return any(self.add_up([whole], run[: end + 1]) for end in ends if end)
