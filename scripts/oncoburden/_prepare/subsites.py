"""Unspecified subsites of a known site, which stay with it unless their package is applied."""

from collections import defaultdict

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.mapping import CELL, Mapped
from oncoburden._reference.packages import RESIDUAL_CAUSE

Array = NDArray[np.float64]


class Subsites:
    """Gathers one source's unspecified subsites while its groups of codes are split."""

    def __init__(self, source: Mapped, reference: xr.Dataset, code_map: CodeMap) -> None:
        self._keys = [*source.groups[["measure", "coding", "code"]].itertuples(index=False)]
        self._reference, self._map = reference, code_map
        self._shape = source.reports["person_years"].shape
        self._waiting: list[tuple[int, int, NDArray[np.intp], Array]] = []
        self._movable: dict[tuple[int, int], Array] = defaultdict(lambda: np.zeros(self._shape))

    def holds_back(self, group: int, category: int, reports: NDArray[np.intp], part: Array) -> bool:
        """Note a group's `part` in a category, and say whether it must wait for `share_out`."""
        mapped = self._map.group(*self._keys[group])
        if mapped.package is not None:
            self._note(self._keys[group][0], mapped.package, category, reports, part)
        elif category in mapped.sites:
            self._waiting.append((group, category, reports, part))
            return True
        return False

    def share_out(self, counts: Array) -> Array:
        """Add what was held back to `counts`, in proportion to the site's specified subsites.

        Returns, over report and category, how much each got of a site that spans causes.
        """
        shared = np.zeros(counts[:, 0, 0].shape)
        # All shares are found first, so that none depends on the order of the codes.
        found = [self._shares(*waiting[:3], counts) for waiting in self._waiting]
        for waiting, (causes, shares) in zip(self._waiting, found, strict=True):
            group, package, reports, part = waiting
            for cause, share in zip(causes.tolist(), np.moveaxis(shares, 3, 0), strict=True):
                counts[reports, :, :, cause] += part * share
                shared[reports, cause] += (part * share).sum(axis=(1, 2)) * (len(causes) > 1)
                self._note(self._keys[group][0], package, cause, reports, part * share)
        return shared

    def movable(self) -> xr.DataArray:
        """Over report, sex, age and `subsite`: what `package_of` may move of `cause_of`."""
        pairs = sorted(self._movable)
        values = np.array([self._movable[pair] for pair in pairs]).reshape(-1, *self._shape)
        package, cause = np.array(pairs, dtype=np.int32).reshape(-1, 2).T
        labels = {"package_of": ("subsite", package), "cause_of": ("subsite", cause)}
        return xr.DataArray(np.moveaxis(values, 0, -1), labels, (*CELL, "subsite"))

    def _shares(
        self, group: int, package: int, reports: NDArray[np.intp], counts: Array
    ) -> tuple[NDArray[np.intp], Array]:
        """The site's causes, and their shares over report, sex, age and cause."""
        measure, coding, _ = self._keys[group]
        codes = self._map.group(*self._keys[group]).sites[package]
        causes, owner = np.unique(self._map.owner[coding][codes], return_inverse=True)
        known = self._reference.sel(measure=measure, coding=coding)
        # Only part of a cause lies at the site: C93.0 is little of acute myeloid leukaemia.
        at_site = np.bincount(owner, known["code_weight"].to_numpy()[codes])
        own = counts[np.ix_(reports, *map(np.arange, self._shape[1:]), causes)]
        weights = own * at_site * self._map.allowed(measure)[..., causes]
        for stand_in in (known["rate"].to_numpy()[..., causes] * at_site, 1.0):
            weights = np.where(weights.any(axis=3, keepdims=True), weights, stand_in)
        return causes, weights / weights.sum(axis=3, keepdims=True)

    def _note(
        self, measure: str, package: int, cause: int, reports: NDArray[np.intp], part: Array
    ) -> None:
        allowed = self._map.allowed(measure)[..., cause]
        self._movable[package, cause][reports] += part * allowed
        if (recoded := part * ~allowed).any():
            self._movable[package, self._map.categories.index(RESIDUAL_CAUSE)][reports] += recoded


def subsites_of(source: xr.Dataset, package: str) -> list[tuple[int, Array]]:
    """Each cause that holds codes of a package, with their count over report, sex and age."""
    position = source.indexes["category"].get_loc(package)
    own = np.flatnonzero(source["package_of"].to_numpy() == position)
    return [(int(source["cause_of"][k]), source["unspecified"].to_numpy()[..., k]) for k in own]


def as_coded(source: xr.Dataset, packages: list[str], categories: list[str]) -> xr.DataArray:
    """The `count` of `categories`, with the subsites of `packages` back under those packages."""
    counts = source["count"].sel(category=categories).copy()
    for package in packages:
        for cause, part in subsites_of(source, package):
            counts.loc[{"category": package}] += part
            if (name := source.indexes["category"][cause]) in categories:
                counts.loc[{"category": name}] -= part
    return counts.clip(min=0)
