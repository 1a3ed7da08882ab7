"""What was and was not estimated for each cause, and the caveats."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._fractions.caveats import EXPOSURE, label
from oncoburden._fractions.folder import RiskFolder
from oncoburden._fractions.joint import CauseRisks
from oncoburden._reference.causes import LIVER, aetiologies

_NAMED_IN_A_NOTICE = 40
_COLUMNS = ["cause", "risk", "name", "parent", "status", "locations", "caveats", "note"]


def risk_status(reported: Mapping[str, Sequence[CauseRisks]], account: Account) -> pd.DataFrame:
    """The table `risks.parquet`: whether each risk of each cause is estimated, and if not why.

    `reported` has, for each cause, itself or the most detailed causes that add up to it.
    """
    rows = []
    for name, parts in reported.items():
        is_sum = [part.cause for part in parts] != [name]
        for slug, risk in parts[0].hierarchy.items():
            acting = [part for part in parts if part.detailed(slug)]
            if not acting:
                continue
            estimated = np.any([part.estimated(slug) for part in acting], axis=0)
            caveats = np.any([part.caveats(slug)[estimated] for part in acting], axis=(0, 1))
            note = _note_on_sum(acting, slug) if is_sum else _note(acting[0], slug)
            status = "partly estimated" if note else "estimated"
            status = status if estimated.any() else "not estimated"
            row = name, slug, risk.name, risk.parent, status, estimated.sum(), label(caveats)
            rows.append((*row, note))
            if note and (not parts[0].children(slug) or not risk.parent):
                account.notify(slug, f"{name}, {status}: {note}")
    return pd.DataFrame(rows, columns=_COLUMNS)


def _lacks(shares: Mapping[str, float]) -> str:
    """What is absent, in words, from the share of locations in which each part is estimated."""
    absent = [part + " in some locations" * bool(n) for part, n in shares.items() if n < 1]
    return f"Lacks {', '.join(absent)}." if absent else ""


def _note_on_sum(parts: Sequence[CauseRisks], slug: str) -> str:
    if not parts[0].children(slug):
        return _lacks({part.cause: part.estimated(slug).mean() for part in parts})
    lacking = [part.cause for part in parts if _note(part, slug)]
    return f"Lacks some of its risks for {', '.join(lacking)}." if lacking else ""


def _note(cause: CauseRisks, slug: str) -> str:
    if cause.children(slug):
        return _lacks({risk: cause.estimated(risk).mean() for risk in cause.detailed(slug)})
    if slug not in cause.folders:
        return "The configuration gives no exposure."
    folder, name = cause.folders[slug], cause.name_in(slug)
    if name not in folder.missing:
        reason = "There is no relative risk for this cause."
        if cause.cause == LIVER and aetiologies().keys() & set(cause.hierarchy[slug].causes):
            reason = "It acts on some aetiologies, and no source splits liver cancer into them."
        return folder.reasons.get(name, reason)
    if missing := folder.missing[name]:
        return f"No exposure in {_places(missing)}, so none in the totals that hold them."
    return ""


def _places(codes: Sequence[str]) -> str:
    named = f" ({', '.join(codes)})" * (len(codes) <= _NAMED_IN_A_NOTICE)
    return f"{len(codes)} location{'s' * (len(codes) > 1)}{named}"


def notify_caveats(folders: Mapping[str, RiskFolder], leaves: int, account: Account) -> None:
    """Put each risk's caveats and notices into the account, with the causes and places."""
    for risk, folder in folders.items():
        for caveat in folder.caveats:
            causes = [cause for cause in caveat.causes if cause in (EXPOSURE, *folder.missing)]
            if caveat.causes and not causes:
                continue
            scope = [*causes, *[_places(caveat.locations)] * (0 < len(caveat.locations) < leaves)]
            where = f", for {', '.join(scope)}" if scope else ""
            account.notify(risk, f"{caveat.kind.capitalize()}{where}: {caveat.message}")
        for message in folder.notices:
            account.notify(risk, message)
