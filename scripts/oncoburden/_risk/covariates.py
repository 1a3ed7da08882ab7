"""The covariates that summary exposure values (SEVs) give the mortality models."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from oncoburden._core.ledger import Account
from oncoburden._fractions.folder import RiskFolder
from oncoburden._fractions.joint import CauseRisks
from oncoburden._fractions.summary_exposure import HIGHEST_PAF, open_sev
from oncoburden._reference.causes import LEUKAEMIA, leukaemias
from oncoburden._reference.risks import ALL_RISKS
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import Array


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
        scalars[cause.cause] = 1 / (1 - np.minimum(means, HIGHEST_PAF, dtype=float))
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
