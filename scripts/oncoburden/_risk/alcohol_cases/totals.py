"""From fractions by country, sex and age group to cases and rates for everything reported."""

import numpy as np
import pandas as pd
from scipy import sparse

from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._reference.standards import published_standard
from oncoburden._risk.alcohol_cases.drinking import GROUP_STARTS
from oncoburden._risk.alcohol_cases.fractions import Parts
from oncoburden._risk.alcohol_cases.regions import count_and_names
from oncoburden._stats.kernels import Floats

REPORTED_SEXES = (*SEXES, "both")

_HOLDS_SEX = np.array([[1, 0], [0, 1], [1, 1]])
_PER = 100_000


def imputation(has_data: np.ndarray, regions: pd.Series, what: str, account: Account) -> Floats:
    """Over country and country: itself, or else the mean of those of its region that have data."""
    neighbours = (regions.to_numpy()[:, None] == regions.to_numpy()) & has_data
    is_alone = ~neighbours.any(axis=1)
    for lacking, pool in ((~has_data & ~is_alone, "their region"), (is_alone, "the world")):
        if lacking.any():
            message = f"Countries whose {what} are imputed, as the mean of {pool}"
            account.notify(
                "alcohol_cases", f"{message}: {count_and_names(regions.index[lacking])}."
            )
    neighbours[is_alone] = has_data
    weights = np.where(has_data[:, None], np.eye(len(regions)), neighbours)
    return weights / weights.sum(axis=1, keepdims=True)


class Totals:
    def __init__(self, members: Floats, population: Floats, imputed: Floats, latency: int) -> None:
        """`members` is over reported location and country, and `population` over country, sex, age.

        `imputed` is over those countries and the ones that have fractions.
        """
        self._members = members
        self._imputed = sparse.kron(
            sparse.csr_array(imputed), sparse.eye_array(len(SEXES) * len(GROUP_STARTS)), "csr"
        )
        group = np.digitize(np.array(AGES) - latency, GROUP_STARTS) - 1
        self._in_group = group[:, None] == np.arange(len(GROUP_STARTS))
        segi = published_standard("segi")
        standard = np.digitize(AGES, segi.index) - 1
        people = self.sum(population) @ (standard[:, None] == standard)
        self._rate_per_case = _PER * segi.to_numpy()[standard] / people

    def sum(self, counts: Floats) -> Floats:
        """Over reported location, reported sex and age."""
        return _HOLDS_SEX @ np.tensordot(self._members, counts, 1)

    def attributed(self, fractions: Parts, cases: Floats) -> Floats:
        """Over metric (cases, then standardised rate), location, sex, draw and part."""
        place, country = self._members.nonzero()
        per_case = np.stack([np.ones_like(self._rate_per_case), self._rate_per_case])
        weights = np.einsum(
            "mpra,rs,psa,ag->mprsg",
            per_case[:, place],
            _HOLDS_SEX,
            cases[country],
            self._in_group,
            optimize=True,
        )
        metric, pair, reported, sex, group = at = weights.nonzero()
        shape = per_case.shape[:3]
        rows = np.ravel_multi_index((metric, place[pair], reported), shape)
        columns = np.ravel_multi_index(
            (country[pair], sex, group), (len(cases), *weights.shape[3:])
        )
        size = int(np.prod(shape)), self._imputed.shape[0]
        matrix = sparse.csr_array((weights[at], (rows, columns)), size) @ self._imputed
        sums = matrix.astype(np.float32) @ fractions.reshape(matrix.shape[1], -1)
        return sums.reshape(*shape, *fractions.shape[3:]).astype(float)
