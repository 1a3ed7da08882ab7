"""The whole configuration."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from oncoburden._core.grid import MEASURES
from oncoburden._core.rounds import DEFAULT_ROUND, ROUND_DEFAULTS, Round, overlaid
from oncoburden._core.sections import Settings
from oncoburden._reference.causes import modelled_causes
from oncoburden._settings.alcohol_cases import AlcoholCasesSettings
from oncoburden._settings.any_source import AnySource
from oncoburden._settings.cause_names import CauseList
from oncoburden._settings.exclusions import Exclusion
from oncoburden._settings.mir import MirSettings
from oncoburden._settings.mortality import MortalitySettings
from oncoburden._settings.nonfatal import NonfatalSettings
from oncoburden._settings.observed import absent_measures, check_observed, is_alone
from oncoburden._settings.paths import EMPTY_PATH, PathText
from oncoburden._settings.places import Place
from oncoburden._settings.prepare import PrepareSettings
from oncoburden._settings.report import ReportSettings, SwitchableReport
from oncoburden._settings.results import ResultsSettings
from oncoburden._settings.risk import OptionalRisks
from oncoburden._settings.simulate import SimulateSettings
from oncoburden._settings.source_base import Role

ESTIMATED_CAUSES = modelled_causes()
_BURDEN_ROLES: tuple[Role, ...] = ("population", "counts", "death_rates", "covariates", "survival")
Year = Annotated[int, Field(ge=1900, le=2100)]
SourceName = Annotated[str, Field(pattern="^[A-Za-z][A-Za-z0-9_-]*$")]


class Study(Settings):
    data_dir: PathText | None = None
    """The folder of the input files. A simulated study writes its own, under `output_dir`."""
    output_dir: Annotated[PathText, Field(min_length=1)] = "results"
    """The folder of everything that the workflow writes."""
    mode: Literal["modelled", "observed"] = "modelled"
    """`observed` uses deaths and cases [as they are registered](national.md), without models."""
    locations: tuple[Place, ...] = ()
    """The study's places, each a name or a section, in place of a source of `locations`."""
    causes: CauseList = ("lung", "larynx", "lip_oral", "other_pharynx")
    """Cancers named in [causes.md](causes.md), or `all`, which adds their total. `[]` runs
    `alcohol_cases` alone."""
    years: tuple[Year, Year] = (1990, 2019)
    """The first and last year to estimate."""
    draws: Annotated[int, Field(ge=2, le=100_000)] = 1000
    """The number of draws behind each uncertainty interval."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same numbers."""
    round: Round = DEFAULT_ROUND
    """`gbd2019` or `gbd2017`, which [changes some defaults](causes.md#the-gbd-2017-round)."""
    sources: dict[SourceName, AnySource]
    """The input files, by a name of your choice. Of equally good sources, the first is used."""
    exclude: tuple[Exclusion, ...] = ()
    """Outliers to drop."""
    simulate: SimulateSettings | None = None
    """If present, the input files are those of the simulated world."""
    prepare: PrepareSettings = PrepareSettings()
    mir: MirSettings = MirSettings()
    mortality: MortalitySettings = MortalitySettings()
    nonfatal: NonfatalSettings = NonfatalSettings()
    results: ResultsSettings = ResultsSettings()
    risk: OptionalRisks = None
    """If present, burden is attributed to risk factors. `false` turns that off."""
    alcohol_cases: AlcoholCasesSettings | None = None
    """If present, cancer cases are attributed to alcohol by IARC's method."""
    report: SwitchableReport = ReportSettings()

    @model_validator(mode="before")
    @classmethod
    def _with_defaults_of_the_round(cls, config: Any) -> Any:
        if not isinstance(config, Mapping):
            return config
        return overlaid(ROUND_DEFAULTS.get(str(config.get("round")), {}), config)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.years[0] > self.years[1]:
            raise ValueError(f"years: {self.years[0]} is after {self.years[1]}; give [first, last]")
        self.results.year_pairs(self.years)
        self.report.check(self.years, self.results.age_ranges)
        if self.model_years[0] > self.years[0]:
            raise ValueError(f"prepare.first_year: must not be after {self.years[0]}")
        if self.simulate is None and self.data_dir is None and "data_dir" in self.model_fields_set:
            raise ValueError(f"data_dir: {EMPTY_PATH}")
        if (self.simulate is None) == (self.data_dir is None):
            raise ValueError(
                "give either data_dir, the folder of your files, or simulate, but not both. "
                "For real data, start from --configfile examples/public.yaml"
            )
        if not self.causes and (self.alcohol_cases is None or self.risk is not None):
            raise ValueError("causes: give at least one, unless only alcohol_cases is wanted")
        if self.alcohol_cases is not None:
            self.alcohol_cases.check(self.sources, self.years, bool(self.causes))
        is_observed = self.mode == "observed" and bool(self.causes)
        if is_observed:
            self._check_observed()
        if self.locations and self.sources_of("locations"):
            raise ValueError("give locations or a source of them, but not both")
        for role in () if is_observed else _BURDEN_ROLES if self.causes else _BURDEN_ROLES[:1]:
            if not self.sources_of(role):
                raise ValueError(f"sources: none supplies {role}; see docs/inputs.md")
        for single in (
            "locations",
            "aetiologies",
            "standard_population",
            "life_table",
            "durations",
            "disability_weights",
            "background_disability",
        ):
            if len(self.sources_of(single)) > 1:
                raise ValueError(f"sources: only one may supply {single}")
        if self.sources_of("standard_population") and self.results.standard_population:
            raise ValueError("give results.standard_population or a source of one, but not both")
        for group, members in self.results.cause_groups.items():
            if absent := [member for member in members if member not in self.causes]:
                raise ValueError(f"results.cause_groups.{group}: add {absent[0]} to causes")
        if self.risk is not None:
            self.risk.check_sources(self.sources)
            self.risk.check_causes(self.causes, ESTIMATED_CAUSES)
        for exclusion in self.exclude:
            self._check_sources_of(exclusion)
        return self

    @model_validator(mode="after")
    def _without_sources_of_absent_risks(self) -> Self:
        """So that a study with risks turned off neither needs nor reads their files."""
        if self.risk is None:
            unused = ["risk", "supply", *["surveys"] * (self.alcohol_cases is None)]
            for name in [name for name, source in self.sources.items() if source.role in unused]:
                del self.sources[name]
        return self

    def _check_sources_of(self, exclusion: Exclusion) -> None:
        lacking = {"counts": (), "surveys": ("cause",), "supply": ("cause", "sex", "age")}
        known = tuple(name for name, source in self.sources.items() if source.role in lacking)
        _refuse_unknown("exclude: source", exclusion.source, known)
        for name in exclusion.source:
            for key in lacking[self.sources[name].role]:
                if getattr(exclusion, key):
                    raise ValueError(f'exclude: the source "{name}" has no {key}. Remove that key')

    def _check_observed(self) -> None:
        check_observed(self.sources.values())
        if self.alcohol_cases is not None and not self.sources_of("population"):
            raise ValueError("alcohol_cases: needs a source with the reader population")
        if self.risk is not None and self.risk.covariates:
            raise ValueError("risk.covariates: observed mode has no models to use them. Remove it")
        if self.risk is not None and not {"deaths", "ylds"} & set(self.measures):
            raise ValueError("risk: cases are not attributed. Add a source of deaths or survival")

    @property
    def absent_measures(self) -> dict[str, str]:
        """Each measure that the study cannot estimate, with the reason."""
        return absent_measures(self.sources.values()) if self.mode == "observed" else {}

    @property
    def measures(self) -> tuple[str, ...]:
        return tuple(measure for measure in MEASURES if measure not in self.absent_measures)

    @property
    def model_years(self) -> tuple[int, int]:
        """The first and last year of the models, which may start before the estimates do."""
        return self.prepare.first_year or self.years[0], self.years[1]

    @property
    def has_all_causes(self) -> bool:
        return set(self.causes) == set(ESTIMATED_CAUSES)

    def formats(self, data_dir: str | Path) -> dict[str, dict[str, str]]:
        """For `declared_formats`."""
        return {
            str(Path(data_dir, path)): given
            for source in self.sources.values()
            if (
                given := source.model_dump(include={"decimal", "location_codes"}, exclude_none=True)
            )
            for path in source.tables()
        }

    def is_alone(self, name: str) -> bool:
        """Whether a source of counts may take the ages and regions that it lacks for zeros."""
        return is_alone(self.sources[name], self.sources.values())

    def sources_of(self, role: Role) -> dict[str, Any]:
        return {name: source for name, source in self.sources.items() if source.role == role}


def _refuse_unknown(what: str, given: tuple[str, ...], known: tuple[str, ...]) -> None:
    for value in given:
        if value not in known:
            raise ValueError(f'{what} "{value}" is not one of {", ".join(known)}')
