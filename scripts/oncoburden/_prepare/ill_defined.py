"""Ill-defined counts that are not redistributed: how many there are, why, and the remedy."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.counts import COUNTED
from oncoburden._core.ledger import Account
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.mapping import describe_reports
from oncoburden._reference.packages import OTHER_CAUSES, Package

Array = NDArray[np.float64]

_SHOWN = 3


def rivals(package: Package, measure: str, code_map: CodeMap) -> list[int]:
    """The targets that a source must list. Skin cancer's types are seldom told apart."""
    exempt = ["basal_skin", "squamous_skin"]
    if measure == "incidence":
        exempt += [OTHER_CAUSES, "other_neoplasms"]
    names = tuple(name for name in package.targets if name not in exempt)
    return code_map.positions(names) if len(package.targets) > 1 else []


def ill_defined_counts(source: xr.Dataset, code_map: CodeMap) -> Array:
    """Over report and package: its count, without what is only guessed from a wider group."""
    packages = code_map.positions(tuple(package.name for package in code_map.packages))
    counts = source["count"].to_numpy().sum(axis=(1, 2)) - source["guessed"].to_numpy()
    return np.asarray(counts[:, packages].clip(min=0))


def warn_of_ill_defined(
    source: xr.Dataset,
    left: Array,
    causes: list[str],
    is_table: bool,
    code_map: CodeMap,
    account: Account,
) -> None:
    """Warn of the counts `left`, over report and package, that could belong to one of `causes`
    which the report observes."""
    is_target = np.array([np.isin(causes, package.targets) for package in code_map.packages])
    is_used = source["observed"].sel(category=causes).any(["sex", "age"]).to_numpy()
    left = left * (is_used @ is_target.T)
    reports = describe_reports(source).assign(declared=source["declared"].to_numpy())
    reports = reports[left.sum(axis=1) > 0]
    for (name, measure, declared), alike in reports.groupby(["source", "measure", "declared"]):
        rows = alike.index.to_numpy()
        by_package = pd.Series(left[rows].sum(axis=0)).sort_values(ascending=False)
        by_package = by_package[by_package >= 0.5]
        if by_package.empty:
            continue
        held = {code_map.packages[int(k)]: left[rows, k] > 0 for k in by_package.index}
        listed = source["listed"].to_numpy()[rows]
        unlisted = {
            code_map.categories[target]: None
            for package, holds in held.items()
            for target in rivals(package, str(measure), code_map)
            if not listed[holds, target].all()
        }
        sizes = [f"{p.name} {count:,.0f}" for p, count in zip(held, by_package, strict=True)]
        is_affected = is_target[by_package.index].any(axis=0) & is_used[rows].any(axis=0)
        affected = np.array(causes)[is_affected].tolist()
        account.warn(
            str(name),
            f"{left[rows].sum():,.0f} {COUNTED[str(measure)]} under ill-defined codes "
            f"({_some(sizes)}) are not redistributed, so {_some(affected)} may be too low. "
            + _remedy(str(declared), list(unlisted), (alike["scope"] != "").all(), is_table),
        )


def _remedy(declared: str, unlisted: list[str], has_scope: bool, is_table: bool) -> str:
    steps = []
    if unlisted:
        scope = "widen its `scope`" if has_scope else "give it a `scope`"
        zeros = f", or {scope} if an absent row is a zero" if is_table else ""
        steps.append(
            f"They could also belong to {_some(unlisted)}, which the source does not list. "
            f"Add their rows{zeros}."
        )
    if declared != "present" and is_table:
        unless = "Unless the publisher meant them to stay, set" * (declared == "redistributed")
        steps.append(f"{unless or ('Then set' if steps else 'Set')} `ill_defined: present`.")
    return " ".join(steps) or "Use a file that holds every cancer, with those of unknown site."


def _some(names: list[str]) -> str:
    more = len(names) - _SHOWN
    return ", ".join(names[:_SHOWN]) + (f" and {more} more" if more > 0 else "")
