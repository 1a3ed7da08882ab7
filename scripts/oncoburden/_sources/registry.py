"""The one list of readers, through which the rules and `oncoburden check` open a source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.any_source import AnySource
from oncoburden._sources.aetiologies import read_aetiologies
from oncoburden._sources.background_disability import read_background_disability
from oncoburden._sources.counts import read_counts
from oncoburden._sources.course_of_disease import read_disability_weights, read_durations
from oncoburden._sources.covariates import read_covariates
from oncoburden._sources.demography import read_demography
from oncoburden._sources.globocan import read_globocan
from oncoburden._sources.life_table import read_life_table
from oncoburden._sources.locations import read_locations
from oncoburden._sources.procedures import read_procedures
from oncoburden._sources.risk_files import read_risk_source
from oncoburden._sources.standard_population import read_standard_population
from oncoburden._sources.supply import read_supply
from oncoburden._sources.surveys import read_surveys
from oncoburden._sources.survival import read_survival

_WITHOUT_PLACES = {
    "locations": read_locations,
    "life_table": read_life_table,
    "standard_population": read_standard_population,
    "durations": read_durations,
    "disability_weights": read_disability_weights,
}


@dataclass(frozen=True)
class Reading:
    """What a reader may need of the study. A step gives only what its own sources use."""

    folder: Path
    locations: Locations
    account: Account
    years: Sequence[int] = ()
    causes: Sequence[str] = ()
    packages: Path | None = None
    """The user's own packages of ill-defined codes."""
    is_alone: bool = False
    """See `Study.is_alone`."""
    other_outcomes: Sequence[str] = ()
    """The outcomes that a source of relative risks is read for, though they are no causes."""


def needs_places(source: Any) -> bool:
    """Whether a source can be read only once the study's locations are known."""
    return source.reader not in (*_WITHOUT_PLACES, "relative_risks", "risk_studies")


def read_source(name: str, settings: Any, reading: Reading) -> Any:
    """The content of a source of any kind, whose `settings` may be the plain data of a param."""
    source: Any = settings
    if isinstance(settings, Mapping):
        source = TypeAdapter(AnySource).validate_python(settings)
    folder, locations, account = reading.folder, reading.locations, reading.account
    if source.reader in _WITHOUT_PLACES:
        return _WITHOUT_PLACES[source.reader](folder / source.path, source.encoding)
    match source.role:
        case "counts":
            counts, own = read_counts(
                name, source, folder, locations, reading.packages, reading.is_alone
            )
            account.entries += own.entries
            account.notices += own.notices
            account.warnings += own.warnings
            return counts
        case "population" | "death_rates":
            return read_demography(name, source, folder, locations, reading.years, account)
        case "covariates":
            return read_covariates(folder, source, locations, reading.years)
        case "survival":
            return read_survival(name, source, folder, reading.causes, locations, account)
        case "procedures":
            return read_procedures(name, source, folder, reading.causes, locations, account)
        case "background_disability":
            path, years = folder / source.path, list(reading.years)
            return read_background_disability(
                name, path, source.encoding, locations, years, account
            )
        case "aetiologies":
            return read_aetiologies(folder / source.path, source.encoding, locations, account)
        case "surveys":
            return read_surveys({name: source}, folder, locations, account)[0]
        case "supply":
            return read_supply(name, source, folder, locations, account)
        case "site_cases":
            return read_globocan(name, source, folder, locations, account)
    return read_risk_source(source, folder, locations, reading.other_outcomes)
