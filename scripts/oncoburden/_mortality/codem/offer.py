"""The covariates that a cancer's models may choose from."""

import pandas as pd
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._reference.causes import Cause
from oncoburden._reference.covariates import candidates
from oncoburden._settings.codem import CodemSettings

_COLUMNS = ["covariate", "level", "direction", "status"]


def offered_covariates(
    cancer: Cause, sex: str, covariates: xr.Dataset, settings: CodemSettings, account: Account
) -> pd.DataFrame:
    """`covariate`, `level`, `direction`, `status`, and whether it is `available`."""
    cause = cancer.slug
    configured = settings.covariates.get(cause)
    if configured is None:
        offer = candidates(cause, sex, cancer.round)[_COLUMNS]
    else:
        rows = [(name, own.level, own.direction, "configured") for name, own in configured.items()]
        offer = pd.DataFrame(rows, columns=_COLUMNS).astype({"level": int, "direction": int})
    offer = offer.assign(available=offer["covariate"].isin(list(covariates)))
    lacking = ", ".join(offer.loc[~offer["available"], "covariate"])
    if lacking and configured is not None:
        raise InputError(
            f"mortality.codem.covariates.{cause}: no source supplies {lacking}. The study has "
            f"{', '.join(map(str, covariates))}. Mend the name, or add it to a source's columns."
        )
    if lacking:
        account.notify(cause, f"The papers list covariates that the inputs lack: {lacking}.")
    departing = offer[offer["available"] & ~offer["status"].isin(["published", "configured"])]
    for status, names in departing.groupby("status", sort=False)["covariate"]:
        account.notify(cause, f"Covariates offered to CODEm ({status}): {', '.join(names)}.")
    return offer
