"""Settings: sources of cases and deaths."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from oncoburden._core.cell_filters import Texts
from oncoburden._settings.layout import (
    STAR,
    KeyColumns,
    LaidOut,
    PathList,
    Paths,
    SeveralFiles,
    Summed,
    one_of,
)
from oncoburden._settings.paths import PathText
from oncoburden._settings.source_base import Download, Role, Source

KEYS = ("location", "year", "sex", "age", "code")
"""What a count is a count of. Each is a column, in the header, or the same for a whole table."""
Kind = Literal["registry", "vital_registration", "verbal_autopsy"]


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


class CountKeyColumns(KeyColumns):
    population: str | None = None
    """The column that names the people covered, where that is not the whole location."""


class PersonYearColumns(CountKeyColumns):
    person_years: str
    """The column of person-years, which may have a star."""


class TableColumns(CountKeyColumns):
    code: str | None = None
    """The column of ICD codes, groups of codes, or names of sites."""
    cases: str | None = None
    """The column of new cases. In a name such as `Age*`, the star is the labels in the header."""
    deaths: str | None = None
    """The column of deaths, with a star as for `cases`."""
    person_years: str | None = None
    """The column of person-years: for a single year, the mid-year population."""
    rate: str | None = None
    """The column of crude or age-specific rates per 100,000, from which person-years follow."""


class RecordColumns(CountKeyColumns):
    code: str
    """The column of ICD codes, or of ICD-O topography if `morphology` is given."""
    morphology: str | None = None
    """The column of ICD-O-3 morphology, which sets lymphomas and the like apart from their site."""
    behaviour: str | None = None
    """The column of ICD-O behaviour. Tumours of behaviour 0 to 2 are left out."""


class PersonYears(Summed):
    """A file of person-years by year, sex and age."""

    path: Paths
    """The file, or a list of files or sheets in one layout, relative to `data_dir`."""
    columns: PersonYearColumns
    """The column that holds each thing."""
    scale: Annotated[float, Field(gt=0)] | None = None
    """Multiplies the file's numbers: 1000 for a table in thousands."""


class Described(LaidOut, SeveralFiles):
    """A file of cases or deaths whose layout the configuration describes."""

    role: ClassVar[Role] = "counts"
    columns: CountKeyColumns
    population: str | None = None
    """The people covered, if not the whole location. Cases and deaths are paired by this name."""
    part_of: str | None = None
    """A population that contains this one, so that the two are never added up."""
    subgroup: bool = False
    """The population is an ethnic or similar group among the people of its area."""
    person_years: PersonYears | None = None
    """A separate file of person-years. A whole location needs none."""
    coding: Literal["icd10", "icd9"] = "icd10"
    """The revision of the ICD."""

    @model_validator(mode="after")
    def _names_its_population(self) -> Self:
        if (self.part_of or self.subgroup) and not (self.population or self.columns.population):
            raise ValueError("part_of and subgroup describe a population; name it as population")
        return self

    def tables(self) -> list[str]:
        return [*self.path, *(self.person_years.path if self.person_years else ())]

    def keys_not_given(self) -> list[str]:
        """The keys that are neither a column nor a constant, and so must stand in the header."""
        given = self.named_columns()
        return [key for key in KEYS if key not in given and getattr(self, key, None) is None]


class Table(Summed, Described):
    """Any table of cases or deaths, long or wide. See docs/inputs/tables.md."""

    reader: Literal["table"]
    path: PathList  # type: ignore[assignment]
    """The file, or a list of files or sheets in one layout, relative to `data_dir`."""
    columns: TableColumns
    """The column that holds each thing."""
    kind: Kind
    """Who counted. Cases, and the deaths published with them, are `registry`."""
    ill_defined: Literal["present", "absent", "redistributed"]
    """Whether the table holds the ill-defined codes, such as C80, with all their targets."""
    age: str | None = None
    """The age group of all rows, such as all, in place of a column."""
    code: str | None = None
    """The ICD codes of all rows, or `all` for all causes, in place of a column."""
    zero: Texts = ()
    """The marks that mean a count of 0, such as a dash. `""` is an empty cell."""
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
    """A code is the total of any codes inside it. False if C22 beside C22.0 means no subsite.
    Unless it is given, a table that could be either gets a warning."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        columns = self.columns
        counts = [name for name in (columns.cases, columns.deaths) if name]
        if not counts:
            raise ValueError("give columns.cases, columns.deaths or both")
        if columns.cases and self.kind != "registry":
            raise ValueError("a table of cases has the kind registry")
        _check_shape(self, [*counts, columns.person_years, columns.rate])
        if sum(map(bool, (self.person_years, columns.person_years, columns.rate))) > 1:
            raise ValueError("give only one of person_years, columns.person_years and columns.rate")
        if columns.rate and len(counts) > 1:
            raise ValueError("columns.rate belongs to one count; make two sources of the file")
        if self.rate_per and not (self.person_years or columns.person_years):
            raise ValueError("rate_per needs columns.person_years or person_years")
        if self.suppressed_as is not None and (self.rate_per or not self.suppressed):
            raise ValueError("suppressed_as is for counts whose marks are listed under suppressed")
        if self.rate_per and (self.sum_over or self.add_repeats):
            raise ValueError("rates cannot be added up. Choose their rows with `rows`")
        if twice := set(self.zero) & {*self.missing, *self.suppressed}:
            raise ValueError(f'zero: "{min(twice)}" is also missing or suppressed. List it once')
        return self


class Records(Described):
    """A file with one row per tumour or per death."""

    reader: Literal["records"]
    columns: RecordColumns
    """The column that holds each thing."""
    kind: Kind = "registry"
    """Who counted. The rows of a `registry` are tumours, and the others' are deaths."""
    scope: str
    """The ICD codes that the file covers in full, such as C00-C97, or `all`."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.columns.age:
            raise ValueError("give columns.age")
        for key in self.keys_not_given():
            raise ValueError(one_of(key))
        if self.columns.morphology and self.coding != "icd10":
            raise ValueError("columns.morphology goes with ICD-O topography; remove coding")
        if self.kind != "registry" and (self.columns.morphology or self.columns.behaviour):
            raise ValueError("columns.morphology and behaviour describe tumours, and not deaths")
        return self


def _check_shape(table: Table, names: list[str | None]) -> None:
    stars = {name.count(STAR) for name in names if name}
    if stars not in ({0}, {1}):
        raise ValueError(
            "columns: give one * for the labels in the header in every column of numbers, or none"
        )
    if stars == {0} and table.keys_not_given():
        raise ValueError("; ".join(map(one_of, table.keys_not_given())))
    if stars == {1} and not table.keys_not_given():
        raise ValueError(
            "the * in the columns' names stands for labels, such as ages or years, but each is "
            "given already; remove the one that the header holds"
        )


CountSource = WhoRaw | WhoPortal | Ci5 | Table | Records | Wonder
