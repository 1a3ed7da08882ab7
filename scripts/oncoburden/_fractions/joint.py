"""Which risks a cause has, where each is estimated, and their joint fractions up the hierarchy."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from oncoburden._core.draws import Draws
from oncoburden._fractions.caveats import KINDS
from oncoburden._fractions.folder import RiskFolder
from oncoburden._reference.causes import LIVER, aetiologies
from oncoburden._reference.risks import Risk, risks
from oncoburden._settings.risk_factors import Mediation

Flags = NDArray[np.bool_]


def mediated(avoided: Draws, paf: Draws, direct: Draws) -> Draws:
    """What is avoided if only the share `direct` of the excess risk counts: RR′ = 1 + (RR − 1)d.

    E[RR′] is linear in E[RR] = 1/(1 − PAF), so no exposure has to be integrated again.
    """
    scale = 1 - paf * (1 - direct)
    return direct * avoided / np.where(scale > 0, scale, np.float32(1))


class Fractions(Protocol):
    def __call__(self, members: Sequence[str], year: int, leaves: slice = ...) -> Draws:
        """The joint fraction of `members`, over location, sex, age and draw."""


@dataclass(frozen=True)
class CauseRisks:
    """One cause's view of the hierarchy of risks and of their folders."""

    cause: str
    leaves: tuple[str, ...]
    folders: Mapping[str, RiskFolder]
    own_risks: Mapping[str, str]
    """The parent of each risk that the user has added."""
    mediation: Sequence[Mediation] = ()

    @cached_property
    def hierarchy(self) -> dict[str, Risk]:
        return risks() | {slug: Risk(slug, parent) for slug, parent in self.own_risks.items()}

    @cached_property
    def reported(self) -> list[str]:
        """The risks that act on the cause, estimated or not, and the groups that hold them."""
        return [slug for slug in self.hierarchy if self.detailed(slug)]

    def children(self, slug: str) -> list[str]:
        return [child for child, risk in self.hierarchy.items() if risk.parent == slug]

    def detailed(self, slug: str) -> list[str]:
        """The most detailed risks of the cause, at or below `slug`."""
        if children := self.children(slug):
            return [risk for child in children for risk in self.detailed(child)]
        named = self.folders[slug].causes if slug in self.folders else set()
        known = {*named, *self.hierarchy[slug].causes}
        if self.cause == LIVER:
            return [slug] if known & {LIVER, *aetiologies()} else []
        # Relative risks for all of liver cancer overrule GBD's pairs with some of its parts.
        names = named if LIVER in named and self.cause in aetiologies() else known
        return [slug] if self._name_among(names) in names else []

    def name_in(self, risk: str) -> str:
        """The cause whose fractions are used, in the folder of `risk`."""
        return self._name_among(self.folders[risk].causes)

    def _name_among(self, names: Collection[str]) -> str:
        """A risk acts on liver cancer's parts through the whole or one by one, and never both."""
        if self.cause in aetiologies() and aetiologies().keys().isdisjoint(names):
            return LIVER
        return self.cause

    def members(self, slug: str) -> list[str]:
        """The estimated risks to combine. A group with fractions of its own counts as one."""
        if slug in self.folders:
            return [slug] if self.name_in(slug) in self.folders[slug].missing else []
        return [risk for child in self.children(slug) for risk in self.members(child)]

    def estimated(self, slug: str) -> Flags:
        """Whether any of the risks at or below `slug` is estimated, for each location."""
        flags = [
            self.folders[risk].estimated(self.name_in(risk), self.leaves)
            for risk in self.members(slug)
        ]
        return np.any([np.zeros(len(self.leaves), dtype=bool), *flags], axis=0)

    def caveats(self, slug: str) -> Flags:
        """Which of `KINDS` label the results of `slug`, as (location, kind)."""
        flags = np.zeros((len(self.leaves), len(KINDS)), dtype=bool)
        for risk in self.members(slug):
            for caveat in self.folders[risk].caveats:
                if caveat.concerns(self.name_in(risk)):
                    where = np.isin(self.leaves, caveat.locations or self.leaves)
                    flags[where & self.estimated(risk), KINDS.index(caveat.kind)] = True
        for risk in self.detailed(slug):
            flags[~self.estimated(risk), KINDS.index("incomplete")] = True
        return flags

    def direct_share(self, risk: str, members: Sequence[str]) -> Draws | None:
        """The share of the excess risk that no other member mediates, Π(1 − MF), by location.

        It is None if the risk has no mediator among `members`.
        """
        factors = [
            1 - link.factor * self.estimated(link.mediator)
            for link in self.mediation
            if link.risk == risk and link.mediator in members
            if not link.causes or self._name_among(link.causes) in link.causes
        ]
        return np.prod(factors, axis=0, dtype=np.float32).reshape(-1, 1, 1, 1) if factors else None

    @contextmanager
    def open(self, against: str = "avoided") -> Iterator[Fractions]:
        """Open the risks' files, and give the function that combines their fractions.

        `against` is "avoided" for each risk's counterfactual, or "paf" for the minimum risk.
        """
        with ExitStack() as stack:
            files = {
                risk: stack.enter_context(folder.open(self.name_in(risk)))
                for risk, folder in self.folders.items()
                if self.name_in(risk) in folder.missing
            }
            estimated = {risk: self.estimated(risk) for risk in files}

            def joint(members: Sequence[str], year: int, leaves: slice = slice(None)) -> Draws:
                """1 − Π(1 − PAF), summed so that small fractions keep their digits."""
                total = None
                for risk in members:
                    own = files[risk].in_year(against, year, leaves, estimated[risk])
                    if (direct := self.direct_share(risk, members)) is not None:
                        paf = files[risk].in_year("paf", year, leaves, estimated[risk])
                        own = mediated(own, paf, direct[leaves])
                    total = own if total is None else total + own * (1 - total)
                assert total is not None
                return total.clip(-1, 1, out=total)

            yield joint
