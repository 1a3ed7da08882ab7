"""Which causes and redistribution packages a group of ICD codes stands for."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oncoburden._core import icd
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.rounds import DEFAULT_ROUND, Round
from oncoburden._reference.causes import causes
from oncoburden._reference.packages import INVASIVE, NEOPLASMS, OTHER_CAUSES, Package
from oncoburden._reference.tables import reference_table

MAX_CAUSES_IN_GROUP = 6
"""Splitting a wider group says more about the reference rates than about the population."""

BENIGN = "benign, in situ or uncertain neoplasms, which are not counted as cases"
PARTLY_BENIGN = "groups that mix invasive with benign or in situ neoplasms"
NOT_CANCER = "codes that are not neoplasms"
UNKNOWN_CODE = "unknown ICD codes"

_UNASSIGNED = -1
_UNKNOWN_SITE = {"icd10": "C80", "icd9": "199"}
_SKIN_DEATHS = "squamous_skin"


@dataclass(frozen=True)
class Group:
    """A group of codes after mapping. It has either categories or a reason to drop it."""

    members: NDArray[np.intp]
    categories: tuple[int, ...] = ()
    is_wide: bool = False
    dropped: str = ""
    package: int | None = None
    """For unspecified subsites of one cause, such as C22.9: the package that may move them."""
    sites: dict[int, NDArray[np.intp]] = field(default_factory=dict)
    """For a package among the categories whose codes here are unspecified subsites of sites that
    span causes, such as C91.9: the specified subsites, whose causes share its count."""


class CodeMap:
    """A category is a cause, a redistribution package, or all other causes of death."""

    def __init__(self, packages: tuple[Package, ...], round: Round = DEFAULT_ROUND) -> None:
        self.packages, self.round = packages, round
        self.categories = [*causes(), *(package.name for package in packages), OTHER_CAUSES]
        self.is_cause = np.isin(self.categories, list(causes()))
        self.other = len(self.categories) - 1
        self._named = {coding: self._owners(coding) for coding in icd.CODINGS}
        self.owner = {coding: self._with_sites(self._named[coding]) for coding in icd.CODINGS}
        """The category that each four-character code is registered under."""
        self._groups: dict[tuple[str, str, str], Group] = {}
        self._required: dict[tuple[str, str], NDArray[np.bool_]] = {}

    def _owners(self, coding: str) -> NDArray[np.intp]:
        """The category of each four-character code. A package overrides the cause map."""
        owner = np.full(icd.SIZE, self.other)
        owner[icd.members(icd.parse(NEOPLASMS[coding], coding))] = _UNASSIGNED
        for row in reference_table("icd_map").query("coding == @coding").to_dict("records"):
            for text in filter(None, (row["invasive"], row["deaths_only"])):
                owner[icd.members(icd.parse(text, coding))] = self.categories.index(row["cause"])
        for package in self.packages:
            owner[icd.members(package.codes(coding))] = self.categories.index(package.name)
        return owner

    def _with_sites(self, named: NDArray[np.intp]) -> NDArray[np.intp]:
        """Give a package's subsites to the one cause that has the rest of their site's code."""
        stems = np.arange(icd.SIZE) // 10
        is_cause = self._are_causes(named)
        is_specified = is_cause | (named == self.other)
        lowest, highest = np.full(stems[-1] + 1, self.other), np.full(stems[-1] + 1, _UNASSIGNED)
        np.minimum.at(lowest, stems[is_specified], named[is_specified])
        np.maximum.at(highest, stems[is_specified], named[is_specified])
        has_one_cause = (lowest == highest) & (highest != self.other)
        # An excess is measured against the package's own reference rate, so it keeps its codes.
        movable = self.positions(tuple(p.name for p in self.packages if p.method != "excess"))
        return np.where(has_one_cause[stems] & np.isin(named, movable), highest[stems], named)

    def _are_causes(self, categories: NDArray[np.intp]) -> NDArray[np.bool_]:
        return self.is_cause[categories] & (categories != _UNASSIGNED)

    @cached_property
    def invasive(self) -> dict[str, NDArray[np.bool_]]:
        return {coding: _mask(icd.parse(INVASIVE[coding], coding)) for coding in icd.CODINGS}

    @cached_property
    def _benign(self) -> dict[str, NDArray[np.bool_]]:
        return {
            coding: _mask(icd.parse(NEOPLASMS[coding], coding)) & ~self.invasive[coding]
            for coding in icd.CODINGS
        }

    def group(self, measure: str, coding: str, code: str) -> Group:
        key = measure, coding, code
        if key not in self._groups:
            self._groups[key] = self._map(measure, coding, icd.parse(code, coding))
        return self._groups[key]

    def _map(self, measure: str, coding: str, codes: icd.CodeSet) -> Group:
        owner, members = self.owner[coding], icd.members(codes)
        if measure == "incidence":
            invasive, benign = self.invasive[coding][members], self._benign[coding][members]
            if not invasive.any():
                return Group(members, dropped=BENIGN if benign.any() else NOT_CANCER)
            # In a registry, `all` means all cancers.
            if benign.any() and not codes & icd.parse(icd.OTHER_CAUSES, coding):
                return Group(members, dropped=PARTLY_BENIGN)
            members = members[invasive]
        elif (owner[members] == self.other).any():
            # Cancers that are lumped with other deaths count in the denominator only.
            return Group(members[owner[members] == self.other], (self.other,))
        members = self._as_published(members, coding)
        if (owner[members] == _UNASSIGNED).all():
            members = self._specified_beside(members[self.invasive[coding][members]], coding)
        members = members[owner[members] != _UNASSIGNED]
        if not len(members):
            return Group(members, dropped=UNKNOWN_CODE)
        categories = np.unique(owner[members]).tolist()
        # Beside cancers of unknown site, which may be most of it, no cause's share can be told.
        most = 1 if codes & icd.parse(_UNKNOWN_SITE[coding], coding) else MAX_CAUSES_IN_GROUP
        is_wide = bool(self.is_cause[categories].sum() > most)
        first, *others = np.unique(self._named[coding][members]).tolist()
        is_movable = not others and len(categories) == 1 and first not in categories
        sites = {
            category: self._site_of(members[owner[members] == category], measure, coding)
            for category in categories
            if not self.is_cause[category]
        }
        sites = {category: codes for category, codes in sites.items() if len(codes)}
        return Group(members, tuple(categories), is_wide, "", first if is_movable else None, sites)

    def _specified_beside(self, members: NDArray[np.intp], coding: str) -> NDArray[np.intp]:
        """The codes of causes that have the same first three characters as one of `members`."""
        is_beside = np.isin(np.arange(icd.SIZE) // 10, members // 10)
        return np.flatnonzero(is_beside & self._are_causes(self.owner[coding]))

    def _site_of(self, members: NDArray[np.intp], measure: str, coding: str) -> NDArray[np.intp]:
        """The specified subsites beside one package's `members`, or none if one has no known site.

        A three-character code of benign or uncertain neoplasms, such as D48, is no single site.
        """
        owner = self.owner[coding]
        if measure == "deaths" and _mask(icd.untyped_skin(coding))[members].all():
            return np.flatnonzero(owner == self.categories.index(_SKIN_DEATHS))
        beside = self._specified_beside(members, coding)
        if not (self.invasive[coding][members] & np.isin(members // 10, beside // 10)).all():
            return beside[:0]
        package = self.packages[owner[members[0]] - len(causes())]
        is_target = np.isin(owner[beside], self.positions(package.targets))
        return beside[is_target] if is_target.any() else beside

    def _as_published(self, members: NDArray[np.intp], coding: str) -> NDArray[np.intp]:
        """Count a whole three-character code, such as C91, as its causes despite an ill-defined .9.

        Skin cancer's types are likewise part of C44, not further codes beside it.
        """
        skin_types = icd.members(icd.SKIN_TYPES)
        if np.isin(icd.members(icd.untyped_skin(coding)), members).any():
            members = np.setdiff1d(members, skin_types)
        stems, is_cause = members // 10, self._are_causes(self.owner[coding][members])
        whole = np.bincount(stems)[stems] == 10
        return members[is_cause | ~(whole & np.isin(stems, stems[is_cause]))]

    def required_codes(self, measure: str, coding: str) -> NDArray[np.bool_]:
        """Over code and category: the codes by which a source is seen to list the category.

        A cause needs one marked code in each of its three-character stems. That is the .9 where the
        cause has it, since any full list of subsites does, and a single subsite does not. Where a
        package names a subsite of the cause, that serves too, as does the last one before it.
        """
        if (measure, coding) in self._required:
            return self._required[measure, coding]
        owner = self.owner[coding]
        required = self.invasive[coding].copy()
        rows = reference_table("icd_map").query("coding == @coding and optional != ''")
        for cause, text in zip(rows["cause"], rows["optional"], strict=True):
            required &= ~(_mask(icd.parse(text, coding)) & (owner == self.categories.index(cause)))
        position = np.arange(icd.SIZE)
        last = np.minimum(position // 10 * 10 + 9, icd.SIZE - 1)
        is_movable = owner != self._named[coding]
        ends_list = (position == last) | is_movable | self.ends_specified(coding)
        required &= ends_list | (owner != owner[last]) | ~self.is_cause[owner]
        owned = owner[:, None] == np.arange(len(self.categories))
        needs = owned & required[:, None]
        if measure == "deaths":
            needs[:, ~needs.any(axis=0)] = owned[:, ~needs.any(axis=0)]
            needs[:, self.other] = _mask(icd.parse(icd.OTHER_CAUSES, coding))
        return self._required.setdefault((measure, coding), needs)

    def ends_specified(self, coding: str) -> NDArray[np.bool_]:
        """Over code: the .8 before a .9 that a package may move from the same cause."""
        is_movable = self.owner[coding] != self._named[coding]
        return np.asarray((np.arange(icd.SIZE) % 10 == 8) & np.roll(is_movable, -1))

    def is_narrow(self, codes: icd.CodeSet, coding: str) -> bool:
        """Whether a count of these codes can be split into observations of its causes."""
        group = self._map("deaths", coding, codes)
        return not group.is_wide and group.categories != (self.other,)

    def allowed(self, measure: str) -> NDArray[np.bool_]:
        """Over sex, age and category: where it can occur. Packages and other causes always can."""
        allowed = np.ones((len(SEXES), len(AGES), len(self.categories)), dtype=bool)
        for position, cause in enumerate(causes(self.round).values()):
            allowed[..., position] = cause.allowed() & (cause.fatal or measure != "deaths")
        return allowed

    def positions(self, names: tuple[str, ...]) -> list[int]:
        return [self.categories.index(name) for name in names]


def _mask(codes: icd.CodeSet) -> NDArray[np.bool_]:
    mask = np.zeros(icd.SIZE, dtype=bool)
    mask[icd.members(codes)] = True
    return mask
