"""Summary exposure values (SEVs), and the covariates that they give the mortality models."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np
import xarray as xr

from oncoburden._core.draws import Draws
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._reference.causes import LEUKAEMIA, leukaemias
from oncoburden._reference.causes import causes as known_causes
from oncoburden._reference.risks import ALL_RISKS
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import Array
from oncoburden._risk.fractions import RiskFolder
from oncoburden._risk.joint import CauseRisks, Flags

_HIGHEST_PAF = np.float32(1 - 1e-6)
_ROUNDING = 1e-6


def summary_exposure(paf: Draws, rr_max: Draws) -> Draws:
    """[PAF/(1 − PAF)]/(RR_max − 1), from 0 to 1. It is 0 where either excess is not positive."""
    paf = paf.clip(0, _HIGHEST_PAF)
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
    """Over sex and age, with a last axis of length 1."""
    sexes = known_causes()[cause].sexes if cause in known_causes() else SEXES
    has_risk = (np.abs(rr_max - 1) > _ROUNDING).any(axis=-1, keepdims=True)
    return np.asarray(has_risk & np.isin(SEXES, sexes).reshape(-1, 1, 1))


def sev_covariates(
    context: RiskContext,
    covariates: xr.Dataset,
    folders: Mapping[str, RiskFolder],
    causes: Sequence[CauseRisks],
    standard: Array,
    account: Account,
) -> xr.Dataset:
    """`covariates` with each risk's SEV, and each cause's SEV scalar 1/(1 − joint PAF) in logs."""
    years, people, made = range(len(context.years)), context.population(), {}
    for risk, folder in folders.items():
        with open_sev(folder, context.grid.locations) as (estimated, _, sev):
            if estimated.all():
                means = np.stack([sev(year).mean(axis=-1) for year in years], axis=1)
                made[f"sev_{risk}"] = _summed(context, means, people, standard)
    scalars = {}
    for cause in causes:
        # A risk that only some locations have would make them look more exposed.
        members = [risk for risk in cause.members(ALL_RISKS) if cause.estimated(risk).all()]
        if not members:
            continue
        with cause.open("paf") as joint:
            means = np.stack([joint(members, year).mean(axis=-1) for year in years], axis=1)
        scalars[cause.cause] = 1 / (1 - np.minimum(means, _HIGHEST_PAF, dtype=float))
        account.notify(
            cause.cause,
            f"Its SEV scalar is 1/(1 − joint PAF) of {', '.join(members)}. That formula is "
            "recalled, unverified, and the covariate has no ages.",
        )
    if types := [cause for cause in leukaemias() if cause in scalars]:
        # The papers offer the parent's scalar to its types.
        scalars[LEUKAEMIA] = np.mean(np.broadcast_arrays(*map(scalars.__getitem__, types)), axis=0)
        account.notify(LEUKAEMIA, f"Its SEV scalar is the mean of those of {', '.join(types)}.")
    for name, scalar in scalars.items():
        made[f"log_sev_{name}"] = np.log(_summed(context, scalar, people))
        standardised = _summed(context, scalar, people, standard)
        made[f"log_age_standardised_sev_{name}"] = np.log(standardised)
    nearest = np.searchsorted(context.years, covariates["year"]).clip(max=len(years) - 1)
    if len(nearest) > len(years):
        account.notify("covariates", f"SEVs before {context.years[0]} are those of that year.")
    new = {name: values for name, values in made.items() if name not in covariates}
    account.notify("covariates", f"Made from the risks: {', '.join(new) or 'none'}.")
    dims = ("location", "year", "sex")
    return covariates.assign({name: (dims, values[:, nearest]) for name, values in new.items()})


def _summed(
    context: RiskContext, values: Array, people: Array, standard: Array | None = None
) -> Array:
    """The mean over ages, for all locations: a country with units has the mean of their people."""
    table = context.locations.table
    leaves = table[context.locations.is_leaf]
    holds = np.any(
        [
            table[["location"]].to_numpy() == leaves[key].to_numpy()
            for key in ("location", "country")
        ],
        axis=0,
    )
    totals, counts = (np.tensordot(holds, part, axes=1) for part in (values * people, people))
    if standard is None:
        return np.asarray(totals.sum(axis=-1) / counts.sum(axis=-1))
    return np.asarray(totals / counts @ standard)
