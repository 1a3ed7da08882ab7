"""Each kind of source, read by the function that its step calls."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.study import Study
from oncoburden._sources.aetiologies import read_aetiologies
from oncoburden._sources.background_disability import read_background_disability
from oncoburden._sources.counts import read_counts
from oncoburden._sources.course_of_disease import read_disability_weights, read_durations
from oncoburden._sources.covariates import read_covariates
from oncoburden._sources.demography import read_demography
from oncoburden._sources.globocan import read_globocan
from oncoburden._sources.life_table import read_life_table
from oncoburden._sources.locations import read_locations
from oncoburden._sources.other_outcomes import other_outcomes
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
class Inputs:
    study: Study
    folder: Path
    locations: Locations
    packages: Path | None

    @property
    def years(self) -> range:
        first, last = self.study.model_years
        return range(first, last + 1)


def needs_places(source: Any) -> bool:
    return source.reader not in (*_WITHOUT_PLACES, "relative_risks", "risk_studies")


def read_source(name: str, inputs: Inputs, account: Account) -> Any:
    source: Any = inputs.study.sources[name]
    folder, locations, causes = inputs.folder, inputs.locations, inputs.study.causes
    if source.reader in _WITHOUT_PLACES:
        return _WITHOUT_PLACES[source.reader](folder / source.path, source.encoding)
    match source.role:
        case "counts":
            counts, own = read_counts(name, source, folder, locations, inputs.packages)
            account.entries, account.notices = own.entries, own.notices
            return counts
        case "population" | "death_rates":
            return read_demography(folder, source.model_dump(mode="json"), locations, inputs.years)
        case "covariates":
            return read_covariates(folder, source.model_dump(mode="json"), locations, inputs.years)
        case "survival":
            return read_survival(name, source, folder, causes, locations, account)
        case "procedures":
            return read_procedures(name, source, folder, causes, locations, account)
        case "background_disability":
            path, years = folder / source.path, list(inputs.years)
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
    others = other_outcomes(name, inputs.study.risk)
    return read_risk_source(source, folder, locations, others)
