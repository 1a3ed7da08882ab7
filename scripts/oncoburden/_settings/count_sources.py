"""Settings: sources of cases and deaths."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from oncoburden._core.sections import Settings
from oncoburden._settings.paths import PathText, each_from_home
from oncoburden._settings.source_base import Download, Role, Source

KEYS = ("location", "population", "year", "sex", "age", "code")
"""What a count is a count of. Each is a column of a table or the same for all of it."""


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Texts = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Labels = dict[Literal["location", "population", "year", "sex", "age", "code"], dict[str, str]]
Paths = Annotated[Texts, Field(min_length=1), AfterValidator(each_from_home)]
AgeNumbers = Literal["single_years", "first_ages", "group_numbers"]


class WhoRaw(Source):
    """A raw file of the WHO Mortality Database."""

    role: ClassVar[Role] = "counts"
    reader: Literal["who_raw"]
    countries: PathText
    """WHO's list of country codes, relative to `data_dir`."""
    countries_download: Download | None = None
    """Where to fetch `countries` from when it is absent."""

    def files(self) -> dict[str, Download | None]:
        return super().files() | {self.countries: self.countries_download}


class WhoPortal(Source):
    """An export of one cause from WHO's mortality portal."""

    role: ClassVar[Role] = "counts"
    reader: Literal["who_portal"]
    code: str
    """The ICD-10 codes of the exported cause, such as C33-C34."""


class Wonder(Source):
    """An export of underlying causes of death from CDC WONDER, with its notes."""

    role: ClassVar[Role] = "counts"
    reader: Literal["wonder"]
    location: str = "USA"
    """The study's location for the United States."""
    population: str | None = None
    """The people covered, if the query is for less than the whole country."""


class Ci5(Source):
    """A volume of Cancer Incidence in Five Continents, or CI5plus."""

    role: ClassVar[Role] = "counts"
    reader: Literal["ci5"]
    registries: PathText | None = None
    """For CI5plus when unzipped: its id_dict.csv."""
    sites: PathText | None = None
    """For CI5plus when unzipped: its cancer_dict.csv."""

    @model_validator(mode="after")
    def _has_both_dictionaries(self) -> Self:
        if (self.registries is None) != (self.sites is None):
            raise ValueError("give both registries and sites, or neither")
        return self

    def files(self) -> dict[str, Download | None]:
        return super().files() | dict.fromkeys(filter(None, (self.registries, self.sites)))


class KeyColumns(Settings):
    location: str | None = None
    """The column of the study's locations, as codes or names."""
    population: str | None = None
    """The column that names the people covered, where that is not the whole location."""
    year: str | None = None
    """The column of years or periods."""
    sex: str | None = None
    """The column of sexes."""
    age: str | None = None
    """The column of ages, unless each age group has a column of its own."""


class PersonYearColumns(KeyColumns):
    person_years: str
    """The column of person-years. In a name such as `Age*`, the star is the age group."""


class TableColumns(KeyColumns):
    code: str | None = None
    """The column of ICD codes, groups of codes, or names of sites."""
    cases: str | None = None
    """The column of new cases. In a name such as `Age*`, the star is the age group."""
    deaths: str | None = None
    """The column of deaths, with a star as for `cases`."""
    person_years: str | None = None
    """The column of person-years: for a single year, the mid-year population."""
    rate: str | None = None
    """The column of crude or age-specific rates per 100,000, from which person-years follow."""


class RecordColumns(KeyColumns):
    code: str
    """The column of ICD codes, or of ICD-O topography if `morphology` is given."""
    morphology: str | None = None
    """The column of ICD-O-3 morphology, which sets lymphomas and the like apart from their site."""
    behaviour: str | None = None
    """The column of ICD-O behaviour. Tumours of behaviour 0 to 2 are left out."""


class PersonYears(Settings):
    """A file of person-years by year, sex and age."""

    path: PathText
    """The file, relative to `data_dir`."""
    columns: PersonYearColumns
    """The column that holds each thing."""
    rows: dict[str, Texts] = Field(default={})
    """By column, the values of the rows to read."""
    labels: Labels = Field(default={})
    """By role, what the file's own labels mean, or `ignore`."""
    age_numbers: AgeNumbers | None = None
    """What an age that is a lone number means."""


class Described(Source):
    """A file whose layout the configuration describes."""

    role: ClassVar[Role] = "counts"
    columns: KeyColumns
    location: str | None = None
    """The location of all rows, in place of a column."""
    population: str | None = None
    """The people covered, if not the whole location. Cases and deaths are paired by this name."""
    part_of: str | None = None
    """A population that contains this one, so that the two are never added up."""
    subgroup: bool = False
    """The population is an ethnic or similar group among the people of its area."""
    year: str | None = None
    """The year or period of all rows, such as 2013-2017, in place of a column."""
    sex: Literal["male", "female", "both"] | None = None
    """The sex of all rows, in place of a column."""
    rows: dict[str, Texts] = Field(default={})
    """By column, the values of the rows to read."""
    labels: Labels = Field(default={})
    """By role, what the file's own labels mean, or `ignore`. The label `*` is all the others."""
    person_years: PersonYears | None = None
    """A separate file of person-years. A whole location needs none."""
    coding: Literal["icd10", "icd9"] = "icd10"
    """The revision of the ICD."""

    @model_validator(mode="after")
    def _has_each_key_once(self) -> Self:
        for key in ("location", "population", "year", "sex"):
            _one_of(self, key, required=key != "population")
        if (self.part_of or self.subgroup) and not (self.population or self.columns.population):
            raise ValueError("part_of and subgroup describe a population; name it as population")
        return self

    def tables(self) -> list[str]:
        return [*_listed(self.path), *([self.person_years.path] if self.person_years else [])]


class Table(Described):
    """Any table of cases or deaths, long or wide. See docs/inputs/tables.md."""

    reader: Literal["table"]
    path: Paths  # type: ignore[assignment]
    """The file, or a list of files in one layout, relative to `data_dir`."""
    columns: TableColumns
    """The column that holds each thing."""
    kind: Literal["registry", "vital_registration", "verbal_autopsy"]
    """Who counted. Cases, and the deaths published with them, are `registry`."""
    ill_defined: Literal["present", "absent", "redistributed"]
    """Whether the table holds the ill-defined codes, such as C80, with all their targets."""
    age: str | None = None
    """The age group of all rows, such as all, in place of a column."""
    code: str | None = None
    """The ICD codes of all rows, or `all` for all causes, in place of a column."""
    age_numbers: AgeNumbers | None = None
    """What an age that is a lone number means. Needed if the file has no other kind."""
    suppressed: Texts = ()
    """The marks of a count that is withheld."""
    suppressed_as: Annotated[float, Field(ge=0)] | None = None
    """The count to assume for each of them, such as 2.5 if counts of 1 to 4 are withheld."""
    rate_per: Annotated[float, Field(gt=0)] | None = None
    """The columns of cases and deaths hold rates per this many person-years, such as 100000."""
    missing: Texts = ()
    """The marks, besides an empty cell, of a count that the table does not give."""
    merge_missing_ages: bool = False
    """An age group without a count is contained in the group before it."""
    scope: str | None = None
    """The ICD codes, or `all`, for which a row that is not in the table is a zero."""
    nested: bool = True
    """A code is the total of any codes inside it. False if C22 beside C22.0 means no subsite."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        columns = self.columns
        counts = [name for name in (columns.cases, columns.deaths) if name]
        if not counts:
            raise ValueError("give columns.cases, columns.deaths or both")
        if columns.cases and self.kind != "registry":
            raise ValueError("a table of cases has the kind registry")
        _one_of(self, "code", required=True)
        _check_shape(self, [*counts, columns.person_years, columns.rate])
        if sum(map(bool, (self.person_years, columns.person_years, columns.rate))) > 1:
            raise ValueError("give only one of person_years, columns.person_years and columns.rate")
        if columns.rate and len(counts) > 1:
            raise ValueError("columns.rate belongs to one count; make two sources of the file")
        if self.rate_per and not (self.person_years or columns.person_years):
            raise ValueError("rate_per needs columns.person_years or person_years")
        if self.suppressed_as is not None and (self.rate_per or not self.suppressed):
            raise ValueError("suppressed_as is for counts whose marks are listed under suppressed")
        if self.download and len(self.path) > 1:
            raise ValueError("download fetches one file; make a source of each path")
        return self


class Records(Described):
    """A registry's file with one row per tumour."""

    reader: Literal["records"]
    columns: RecordColumns
    """The column that holds each thing."""
    scope: str
    """The ICD codes that the file covers in full, such as C00-C97."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.columns.age:
            raise ValueError("give columns.age")
        if self.columns.morphology and self.coding != "icd10":
            raise ValueError("columns.morphology goes with ICD-O topography; remove coding")
        return self


def _one_of(source: Described, key: str, required: bool) -> None:
    given = sum(getattr(place, key) is not None for place in (source, source.columns))
    if given > 1 or (required and not given):
        raise ValueError(f"give either columns.{key}, or {key} if it is the same in all rows")


def _check_shape(table: Table, names: list[str | None]) -> None:
    stars = {name.count("*") for name in names if name}
    if stars not in ({0}, {1}):
        raise ValueError(
            "columns: give one * for the age group in every column of numbers, or none"
        )
    if stars == {0}:
        _one_of(table, "age", required=True)
    elif table.age or table.columns.age:
        raise ValueError("the * in the columns' names is the age; remove age")


CountSource = WhoRaw | WhoPortal | Ci5 | Table | Records | Wonder
