"""Summary exposure values (SEVs): exposure on a scale from no excess risk to the highest."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np

from oncoburden._core.draws import Draws
from oncoburden._core.grid import AGES, SEXES
from oncoburden._fractions.folder import RiskFolder
from oncoburden._fractions.joint import Flags
from oncoburden._reference.causes import causes as known_causes

HIGHEST_PAF = np.float32(1 - 1e-6)
_ROUNDING = 1e-6


def summary_exposure(paf: Draws, rr_max: Draws) -> Draws:
    """[PAF/(1 − PAF)]/(RR_max − 1), from 0 to 1. It is 0 where either excess is not positive."""
    paf = paf.clip(0, HIGHEST_PAF)
    return np.minimum(paf / (1 - paf) / np.where(rr_max > 1, rr_max - 1, np.float32(np.inf)), 1)


@contextmanager
def open_sev(
    folder: RiskFolder, leaves: Sequence[str]
) -> Iterator[tuple[Flags, Flags, Callable[..., Draws]]]:
    """The locations and sexes in which a risk has a SEV, and its draws by year and leaves.

    It is the mean over the causes that have a relative risk for the sex and age.
    """
    with ExitStack() as stack:
        opened = {cause: stack.enter_context(folder.open(cause)) for cause in folder.missing}
        tops = {}
        for cause, file in opened.items():
            if file.rr_max is not None:
                top = np.ones((len(SEXES), len(AGES), file.rr_max.shape[-1]), np.float32)
                top[:, AGES.index(file.first_age) :] = file.rr_max
                tops[cause] = top
        flags = [folder.estimated(cause, leaves) for cause in tops]
        estimated = np.all(flags, axis=0) if flags else np.zeros(len(leaves), dtype=bool)
        acts = {cause: _acts(cause, top) for cause, top in tops.items()}
        count = sum(acts.values(), np.zeros((len(SEXES), len(AGES), 1), np.float32))
        weights = {cause: acts[cause] / np.maximum(count, 1) for cause in tops}

        def sev(year: int, leaves: slice = slice(None)) -> Draws:
            pafs = ((c, opened[c].in_year("paf", year, leaves, estimated)) for c in tops)
            parts = (summary_exposure(paf, tops[cause]) * weights[cause] for cause, paf in pafs)
            return np.asarray(sum(parts))

        yield estimated, np.asarray(count.any(axis=(1, 2))), sev


def _acts(cause: str, rr_max: Draws) -> Flags:
    """Whether the cause has an excess risk, as (sex, age, 1)."""
    sexes = known_causes()[cause].sexes if cause in known_causes() else SEXES
    has_risk = (np.abs(rr_max - 1) > _ROUNDING).any(axis=-1, keepdims=True)
    return np.asarray(has_risk & np.isin(SEXES, sexes).reshape(-1, 1, 1))
