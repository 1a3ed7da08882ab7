"""Training on some rows, and testing on others."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from oncoburden._mortality.codem.components import Components
from oncoburden._mortality.codem.domain import Domain, Singles
from oncoburden._mortality.codem.joint_errors import JointErrors, Spread
from oncoburden._mortality.codem.knockouts import TEST_1, TEST_2, TRAINING, without_overlap
from oncoburden._mortality.codem.linear import Pool
from oncoburden._mortality.codem.scores import Scorer
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings
from oncoburden._stats.mixed import Codes, Floats


@dataclass(frozen=True)
class Trial:
    """Every component's log rate at some points, kept so that ensembles can be scored too."""

    mean: Singles
    spread: Spread | Singles
    """The joint process, or each component's variance as the papers draw it."""
    scorer: Scorer

    def component_scores(self) -> Floats:
        own = self.spread.about(self.mean) if isinstance(self.spread, Spread) else self.spread
        return self.scorer(self.mean, own)

    def ensemble_scores(self, weights: Floats) -> Floats:
        """`weights` are over component and ensemble. An ensemble is their mean of log rates."""
        used = np.flatnonzero(weights.any(axis=1))
        shares, means = weights[used].astype(np.float32), self.mean.take(used, axis=1)
        first = means[:, :1].copy()
        means -= first
        shift = means @ shares
        between = np.maximum(np.square(means) @ shares - np.square(shift), 0)
        mean = first + shift
        if isinstance(self.spread, Spread):
            return self.scorer(mean, np.maximum(between, self.spread.about(mean)))
        return self.scorer(mean, between + self.spread.take(used, axis=1) @ shares)


class Trained:
    """All that is learnt from a set of noise-reduced rows."""

    def __init__(
        self,
        domain: Domain,
        pool: Pool,
        reduced: pd.DataFrame,
        settings: CodemSettings,
        rough: bool = False,
    ) -> None:
        """`rough` shortens the fit of the joint process, which bears on coverage alone."""
        self._domain, self.points = domain, domain.points(reduced)
        self.components = Components(domain, pool, self.points, settings)
        self.errors = None
        if settings.uncertainty == "joint":
            self.errors = JointErrors(
                domain, reduced, pool, self.components.fit, settings.scale, rough
            )

    def trials(self, scored: pd.DataFrame, *parts: Codes | slice) -> list[Trial]:
        """Predict the rows once, and make a trial of each part of them."""
        points = self._domain.points(scored)
        prediction = self.components.predict(points)
        reduced_variance = scored["reduced_variance"].to_numpy(float)
        data_variance = self.components.data_variance.once_reduced(points, reduced_variance)
        trials = []
        for part in parts:
            own = points.take(part)
            if self.errors is not None:
                spread: Spread | Singles = self.errors.at(own)
            else:
                assert prediction.variance is not None
                spread = prediction.variance[part]
            trials.append(Trial(prediction.mean[part], spread, Scorer(own, data_variance[part])))
        return trials


def hold_out(
    domain: Domain,
    pool: Pool,
    rows: pd.DataFrame,
    part: Codes,
    settings: CodemSettings,
    noise: NoiseSettings,
) -> list[Trial]:
    """The trials of test 1 and test 2, or none if the training rows have no deaths to learn from.

    The noise of the training rows and of the test rows is reduced apart, so neither a fit nor the
    values that it is scored against know anything of the other side.
    """
    part = without_overlap(part, domain.cells_of(rows), domain)
    rows, is_test = rows.assign(part=part), np.isin(part, (TEST_1, TEST_2))
    if not (is_test.any() and (part == TRAINING).any()):
        return []
    training = domain.reduced(rows[part == TRAINING], noise)
    tests = domain.reduced_for_scoring(rows[is_test], noise)
    if not (training["deaths"].sum() > 0 and len(tests)):
        return []
    parts = (np.flatnonzero(tests["part"] == test) for test in (TEST_1, TEST_2))
    return Trained(domain, pool, training, settings, rough=True).trials(tests, *parts)
