"""Redistribution of ill-defined codes, package by package."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.cell_filters import CellFilter
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.ill_defined import ill_defined_counts, rivals
from oncoburden._prepare.mapping import CELL, describe_reports
from oncoburden._prepare.regression_weights import SECOND_PERIOD
from oncoburden._prepare.subsites import subsites_of
from oncoburden._reference.packages import RESIDUAL_CAUSE, Package, load_packages

Array = NDArray[np.float64]

HIV = "Kaposi sarcoma attributed to HIV"


def redistribute(
    source: xr.Dataset,
    reference: xr.Dataset,
    regression: xr.Dataset,
    locations: Locations,
    code_map: CodeMap,
    account: Account,
) -> xr.Dataset:
    """The reports with `count` after redistribution, `before` it, and the `garbage` that could
    have been added to each category. A report whose garbage mostly could not be moved is marked as
    one without ill-defined codes, and `declared` keeps what its source said."""
    reports = describe_reports(source)
    before = source["count"].to_numpy()
    after, garbage = before.copy(), np.zeros(before.shape)
    states = reports["ill_defined"].to_numpy(dtype=object, copy=True)
    listed, person_years = source["listed"].to_numpy(), source["person_years"].to_numpy()
    for (name, measure), alike in reports.groupby(["source", "measure"]):
        rows = alike.index.to_numpy()
        is_open = (alike["ill_defined"] == "present").to_numpy()
        rule = _Rules(alike, str(measure), reference, regression, locations, code_map)
        counts, potential, hiv = before[rows], garbage[rows], 0.0
        # A suppressed target still has its claim, by the count that is expected of it.
        stand_in = rule.expected(source.isel(report=rows)) * (counts == 0)
        to_causes, withheld = np.zeros((2, len(rows)))
        for package in code_map.packages:
            origin, targets = code_map.categories.index(package.name), rule.targets(package)
            # If some targets were not tabulated, the others would take their share too.
            is_fair = listed[rows][:, rivals(package, str(measure), code_map)].all(axis=1)
            moved = counts[..., origin] * (is_open & is_fair)[:, None, None]
            held = counts[..., origin].sum(axis=(1, 2)) * (is_open & ~is_fair)
            withheld += held
            if held.sum() >= 0.5:
                account.notify(
                    str(name),
                    f"{measure}: {held.sum():,.0f} under {package.name} are not redistributed, as "
                    "the source does not list all the causes that they could belong to.",
                )
            counts[..., origin] -= moved
            to_causes += moved.sum(axis=(1, 2))
            for cause, part in subsites_of(source, package.name):
                taken = part[rows] * (is_open & is_fair)[:, None, None]
                counts[..., cause] = (counts[..., cause] - taken).clip(min=0)
                # They are in `before` already, so they cannot be added to their own site.
                potential[..., cause] -= taken
                moved = moved + taken
            if not moved.any():
                continue
            if package.method == "excess":
                excess = (moved - rule.usual(package) * person_years[rows]).clip(min=0)
                excess *= ~rule.has_weights(package)
                moved = moved - excess
                counts[..., code_map.other] += excess
            shares = rule.shares(package, counts[..., targets] + stand_in[..., targets])
            counts[..., targets] += moved[..., None] * shares
            counts[..., code_map.categories.index(RESIDUAL_CAUSE)] += moved * ~shares.any(axis=-1)
            potential[..., targets] += moved[..., None] * rule.allowed[..., targets]
        if measure == "incidence":
            hiv, counts[..., code_map.other] = counts[..., code_map.other].sum(), 0.0
        states[rows[withheld > to_causes]] = "absent"
        after[rows], garbage[rows] = counts, potential.clip(min=0)
        account.record(str(name), str(measure), before[rows].sum(), counts.sum(), {HIV: hiv})
        for state, marked in alike[~is_open].groupby("ill_defined"):
            holds_any = ill_defined_counts(source.isel(report=marked.index), code_map).sum() >= 0.5
            reason = _why_left_alone(str(state), holds_any)
            account.notify(str(name), f"{measure}: not redistributed, as {reason}.")
    if code_map.packages == load_packages():
        account.notify(
            "packages", "IHME's are unreleased. Ours have targets inferred from anatomy."
        )
    dims = (*CELL, "category")
    done = source.drop_dims("subsite").assign(
        count=(dims, after),
        before=(dims, before),
        garbage=(dims, garbage),
        declared=("report", source["ill_defined"].to_numpy()),
    )
    return done.assign_coords(ill_defined=("report", states.astype(str)))


def _why_left_alone(state: str, holds_any: bool) -> str:
    if state == "redistributed":
        return "its publisher has done so"
    if holds_any:
        return "its ill-defined codes are taken to be absent, although it holds some"
    return "it holds no ill-defined codes, so its counts are lower than redistributed ones"


class _Rules:
    """Works out a package's shares for reports of one measure."""

    def __init__(
        self,
        reports: pd.DataFrame,
        measure: str,
        reference: xr.Dataset,
        regression: xr.Dataset,
        locations: Locations,
        code_map: CodeMap,
    ) -> None:
        self._map, self._measure = code_map, measure
        self._reference, self._regression = reference.sel(measure=measure), regression
        self._place = locations.codes.get_indexer(pd.Index(reports["location"]))
        self._lineage = locations.table[["location", "country"]].iloc[self._place]
        self._year = (reports["year_start"].to_numpy(int) + reports["year_end"].to_numpy(int)) // 2
        self.allowed = code_map.allowed(measure)

    def targets(self, package: Package) -> list[int]:
        return self._map.positions(package.targets)

    def expected(self, source: xr.Dataset) -> Array:
        """Over report, sex, age and category: the counts expected of causes that are unobserved."""
        rate = self._reference["rate"] * self._reference["is_estimated"] * self._map.is_cause
        people = (source["person_years"] * source["has_population"]).to_numpy()
        return np.asarray(people[..., None] * rate.to_numpy() * ~source["observed"].to_numpy())

    def usual(self, package: Package) -> Array:
        """The median rate of a package's codes across locations, over sex and age."""
        return self._reference["median_rate"].sel(category=package.name).to_numpy()

    def has_weights(self, package: Package) -> NDArray[np.bool_]:
        matched = np.zeros((len(self._year), len(SEXES), len(AGES)), dtype=bool)
        for weight in package.weights:
            matched |= self._matches(weight)
        return matched

    def shares(self, package: Package, current: Array) -> Array:
        """Over report, sex, age and target. They add up to 1, or to 0 if no target is allowed."""
        allowed = self.allowed[..., self.targets(package)]
        known = self._reference.sel(category=list(package.targets))
        usual = known["rate"].to_numpy()
        shares = _proportional(current, usual, allowed)
        estimated = None
        if package.method == "regression":
            table = self._regression[package.name].sel(measure=self._measure).to_numpy()
            estimated = table[self._place, (self._year >= SECOND_PERIOD).astype(int)].astype(float)
        elif package.method == "reference":
            estimated = usual * bool(known["is_estimated"].all())
        if estimated is not None:
            estimated = _normalised(estimated * allowed)
            shares = np.where(estimated.any(axis=-1, keepdims=True), estimated, shares)
        if not package.weights:
            return shares
        fixed = np.zeros(current.shape)
        for weight in package.weights:
            group = allowed & np.isin(package.targets, weight.targets)
            amount = weight.weight * self._matches(weight)
            fixed += amount[..., None] * _proportional(current, usual, group)
        return np.where(fixed.any(axis=-1, keepdims=True), _normalised(fixed), shares)

    def _matches(self, cells: CellFilter) -> NDArray[np.bool_]:
        place = self._lineage.isin(cells.location).any(axis=1).to_numpy() | (not cells.location)
        year = np.isin(self._year, cells.years()) | (not cells.year)
        sex = np.isin(SEXES, cells.sex) | (not cells.sex)
        age = np.isin(AGES, cells.ages()) | (not cells.age)
        return np.asarray((place & year)[:, None, None] & sex[:, None] & age)


def _normalised(weights: Array) -> Array:
    total = weights.sum(axis=-1, keepdims=True)
    return np.asarray(np.divide(weights, total, out=np.zeros(weights.shape), where=total > 0))


def _proportional(current: Array, reference: Array, allowed: NDArray[np.bool_]) -> Array:
    """In proportion to the targets' counts or, where they have none, to their reference rates."""
    counts = current * allowed
    return _normalised(np.where(counts.any(axis=-1, keepdims=True), counts, reference * allowed))
