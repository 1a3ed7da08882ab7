"""One whole run of CODEm: select, test, rank, weigh and fit to everything."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from oncoburden._mortality.codem.domain import Domain
from oncoburden._mortality.codem.ensemble import rank_weights, ranks
from oncoburden._mortality.codem.holdout import Trained, hold_out
from oncoburden._mortality.codem.knockouts import knock_out
from oncoburden._mortality.codem.linear import Pool
from oncoburden._mortality.codem.scores import RMSE, over_holdouts, overall
from oncoburden._mortality.codem.selection import select_pool
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings
from oncoburden._stats.mixed import Codes, Floats
from oncoburden._stats.observations import Streams


@dataclass(frozen=True)
class Model:
    domain: Domain
    pool: Pool
    trained: Trained
    """On all the rows."""
    holdouts: int
    """How many had something to train and test on."""
    component_scores: dict[str, Floats]
    """For `in_sample`, `test_1` and `test_2`: over metric and component."""
    ensemble_scores: dict[str, Floats]
    """For `in_sample` and `test_2`: over metric and ψ."""
    rank: Codes
    psis: tuple[float, ...]
    psi: float

    @property
    def weights(self) -> Floats:
        return rank_weights(self.rank, self.psi)


def fit_model(
    domain: Domain,
    rows: pd.DataFrame,
    candidates: pd.DataFrame,
    settings: CodemSettings,
    noise: NoiseSettings,
    streams: Streams,
) -> Model:
    """`rows` are the domain's points before noise reduction, and have some deaths."""
    reduced = domain.reduced_for_scoring(rows, noise)
    pool = select_pool(domain, domain.points(reduced), candidates, settings, streams("selection"))

    cells = domain.cells_of(rows)
    first_scores, second_tests = [], []
    for number in range(settings.holdouts):
        part = knock_out(cells, domain.shape, streams("knockout", number))
        if trials := hold_out(domain, pool, rows, part, settings, noise):
            first_scores.append(trials[0].component_scores())
            second_tests.append(trials[1])

    trained = Trained(domain, pool, reduced, settings)
    [in_sample] = trained.trials(reduced, slice(None))
    components = {"in_sample": in_sample.component_scores()}
    components["test_1"] = over_holdouts(first_scores, 2 * len(pool))
    components["test_2"] = over_holdouts(
        [t.component_scores() for t in second_tests], 2 * len(pool)
    )
    rank = ranks(overall(_tested_or_in_sample(components, "test_1")))

    psis = tuple(sorted(set(settings.psi)))
    weights = np.column_stack([rank_weights(rank, psi) for psi in psis])
    ensembles = {"in_sample": in_sample.ensemble_scores(weights)}
    ensembles["test_2"] = over_holdouts(
        [t.ensemble_scores(weights) for t in second_tests], len(psis)
    )
    psi = psis[overall(_tested_or_in_sample(ensembles, "test_2")).argmin()]
    return Model(domain, pool, trained, len(second_tests), components, ensembles, rank, psis, psi)


def _tested_or_in_sample(scores: dict[str, Floats], test: str) -> Floats:
    return scores["in_sample" if np.isnan(scores[test][RMSE]).all() else test]
