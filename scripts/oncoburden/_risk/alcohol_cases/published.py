"""The table to publish: rounded, with small counts suppressed and each row's caveats."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._risk.alcohol_cases.cases import ALL
from oncoburden._risk.alcohol_cases.drinking import CURRENT, FORMER, LITRES, PATTERN
from oncoburden._risk.alcohol_cases.sites import sites
from oncoburden._settings.alcohol_cases import AlcoholCasesSettings
from oncoburden._settings.risk_base import Caveats

SMALLEST_COUNT = 5

_KEYS = ["site", "location", "sex", "level"]
_DECIMALS = {"cases": 0, "paf": 1, "asr": 1}
_SUFFIXES = {"val": "", "lower": "_lower", "upper": "_upper"}


def general_notes(
    settings: AlcoholCasesSettings,
    points: pd.DataFrame,
    surveys: Mapping[str, Mapping[str, Any]],
    simulated: bool,
    has_stand_in_exposure: bool,
    account: Account,
) -> list[str]:
    """The caveats of every row. Those that the configuration gives the surveys are notified."""
    notes = ["simulated"] * simulated + ["stand-in cases"] * (settings.cases == "registries")
    notes += ["stand-in exposure"] * has_stand_in_exposure
    for name in points["source"][
        points["indicator"].isin([CURRENT, FORMER, LITRES, PATTERN])
    ].unique():
        for kind, text in Caveats(**surveys[name]["caveats"] or {}).given().items():
            account.notify(name, f"{kind.capitalize()}: {text}")
            notes.append(f"{kind} exposure")
    return list(dict.fromkeys(notes))


def published_table(
    results: pd.DataFrame,
    unverified: Collection[str],
    imputed: Collection[str],
    everywhere: Collection[str],
) -> pd.DataFrame:
    """`unverified` are sites, `imputed` are countries, and `everywhere` are notes for all rows."""
    table = results.loc[results["metric"] == "cases", _KEYS].reset_index(drop=True)
    counts = results.loc[results["metric"] == "cases", "val"].to_numpy()
    for metric, decimals in _DECIMALS.items():
        for column, suffix in _SUFFIXES.items():
            values = results.loc[results["metric"] == metric, column].to_numpy()
            texts = np.char.mod(f"%.{decimals}f", values.round(decimals) + 0.0).astype(object)
            texts[np.isnan(values)] = ""
            if metric == "cases":
                texts[values < SMALLEST_COUNT] = f"<{SMALLEST_COUNT}"
                texts[(counts < SMALLEST_COUNT) & (column != "val")] = ""
            table[metric + suffix] = texts
    in_total = [ALL] if any(sites()[site].is_main for site in unverified) else []
    notes = dict.fromkeys(everywhere, np.ones(len(table), dtype=bool)) | {
        "unverified risk": table["site"].isin([*unverified, *in_total]).to_numpy(),
        "imputed exposure": table["location"].isin(imputed).to_numpy(),
    }
    text = pd.Series("", table.index)
    for note, applies in notes.items():
        text += np.where(applies, f"; {note}", "")
    return table.assign(note=text.str.removeprefix("; ").mask(np.isnan(counts), "not estimated"))
