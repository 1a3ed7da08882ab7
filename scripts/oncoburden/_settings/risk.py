"""Settings: the risk stage."""

from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from oncoburden._core.sections import Settings
from oncoburden._reference.risks import CARCINOGENS, groups, risks
from oncoburden._settings.alcohol import AlcoholSettings
from oncoburden._settings.risk_base import Slug, source_references
from oncoburden._settings.risk_factors import (
    FACTOR_DEFAULTS,
    AsbestosSettings,
    CarcinogenSettings,
    Factor,
    Mediation,
    ParticulateMatterSettings,
)
from oncoburden._settings.tobacco import ChewingSettings, SmokingSettings

# The section of each risk that cannot be declared as a factor as well.
_SECTIONS = {
    "smoking": "smoking",
    "chewing_tobacco": "chewing_tobacco",
    "alcohol": "alcohol",
    "ambient_pm25": "particulate_matter",
    "household_pm25": "particulate_matter",
    "occupational_asbestos": "occupational_asbestos",
}


class RiskSettings(Settings):
    """Burden attributable to risk factors. A risk without a section is not estimated."""

    particulate_matter: ParticulateMatterSettings | None = None
    """Ambient and household PM2.5."""
    occupational_asbestos: AsbestosSettings | None = None
    """Occupational asbestos, by the mesothelioma impact ratio."""
    occupational_carcinogens: CarcinogenSettings | None = None
    """The other occupational carcinogens, from employment by industry."""
    factors: dict[Slug, Factor] = Field(default_factory=dict)
    """Any other risk with finished exposure estimates, by its slug: one of GBD's or your own."""
    mediation: tuple[Mediation, ...] = ()
    """Effects that joint fractions must not count twice. GBD's are unpublished, so none is set."""
    covariates: bool = False
    """Offer summary exposure values to the mortality models."""
    smoking: SmokingSettings | None = None
    """Smoking."""
    chewing_tobacco: ChewingSettings | None = None
    """Chewing tobacco."""
    alcohol: AlcoholSettings | None = None
    """Alcohol use."""

    @field_validator("factors", mode="before")
    @classmethod
    def _add_defaults(cls, factors: Any) -> Any:
        if not isinstance(factors, Mapping):
            return factors
        return {
            slug: {**FACTOR_DEFAULTS.get(slug, {}), **own} if isinstance(own, Mapping) else own
            for slug, own in factors.items()
        }

    @model_validator(mode="after")
    def _factors_fit_the_hierarchy(self) -> Self:
        for slug, factor in self.factors.items():
            if slug in groups():
                raise ValueError(f"factors.{slug}: is a group of risks. Choose another slug")
            if getattr(self, _SECTIONS.get(slug, ""), None):
                raise ValueError(f"factors.{slug}: {_SECTIONS[slug]} estimates it too. Remove one")
            if slug in risks():
                if factor.parent not in (None, risks()[slug].parent):
                    raise ValueError(f"factors.{slug}.parent: GBD's is {risks()[slug].parent}")
                continue
            parents = [group for group in groups() if group != "particulate_matter"]
            if factor.parent not in parents or not factor.relative_risks:
                known = [risk for risk in risks() if risk not in groups()]
                raise ValueError(
                    f"factors.{slug}: is none of GBD's risks ({', '.join(known)}). A risk of your "
                    f"own needs relative_risks, and a parent among {', '.join(parents)}"
                )
        return self

    @model_validator(mode="after")
    def _mediation_is_possible(self) -> Self:
        known = {*self.factors, *risks().keys() - set(groups())}
        if self.particulate_matter:
            known = known - {"ambient_pm25", "household_pm25"} | {"particulate_matter"}
        paths: TopologicalSorter[str] = TopologicalSorter()
        for position, link in enumerate(self.mediation):
            for slug in {link.risk, link.mediator} - known:
                raise ValueError(f'mediation: "{slug}" is not one of {", ".join(sorted(known))}')
            for other in self.mediation[:position]:
                shared = not (link.causes and other.causes) or set(link.causes) & set(other.causes)
                if shared and (link.risk, link.mediator) == (other.risk, other.mediator):
                    raise ValueError(f"mediation: {link.risk} by {link.mediator} is given twice")
            paths.add(link.risk, link.mediator)
        try:
            paths.prepare()
        except CycleError as error:
            raise ValueError(f"mediation: {' → '.join(error.args[1])} runs in a circle") from None
        return self

    def own_risks(self) -> dict[str, str]:
        """The parent of each risk that is not GBD's."""
        return {slug: str(own.parent) for slug, own in self.factors.items() if slug not in risks()}

    def carcinogens(self, causes: Collection[str]) -> list[str]:
        """Those to estimate from employment: one with finished estimates is a factor."""
        if self.occupational_carcinogens is None:
            return []
        acting = [slug for slug in CARCINOGENS if set(risks()[slug].causes) & set(causes)]
        return [slug for slug in acting if slug not in self.factors]

    def check_causes(self, causes: Collection[str], known: Collection[str]) -> None:
        asbestos = self.occupational_asbestos
        if asbestos and not asbestos.mesothelioma and "mesothelioma" not in causes:
            raise ValueError(
                "risk.occupational_asbestos.mesothelioma: name a source of mesothelioma death "
                "rates, or add that cause to `causes`"
            )
        known = {*known, *(cause for risk in risks().values() for cause in risk.causes)}
        for cause in {cause for link in self.mediation for cause in link.causes} - known:
            raise ValueError(f'risk.mediation: "{cause}" is not a cause')

    def check_sources(self, sources: Mapping[str, Any]) -> None:
        for key, name in source_references(self, "risk"):
            if name not in sources:
                raise ValueError(f'{key}: "{name}" is not a name under sources')
            if sources[name].reader not in name.readers:
                raise ValueError(
                    f'{key}: the source "{name}" has the reader {sources[name].reader}, but this '
                    f"setting needs {' or '.join(name.readers)}"
                )


def _off_is_none(value: Any) -> Any:
    """The command line cannot remove a section, and gives `false` as text."""
    return None if value in (False, "false", "null") else value


OptionalRisks = Annotated[RiskSettings | None, BeforeValidator(_off_is_none)]
