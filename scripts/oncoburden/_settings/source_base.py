"""Settings: what every source has."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, HttpUrl

from oncoburden._core.formats import split_part
from oncoburden._core.sections import Settings
from oncoburden._settings.paths import PathText

Role = Literal[
    "counts",
    "locations",
    "population",
    "death_rates",
    "covariates",
    "survival",
    "procedures",
    "background_disability",
    "life_table",
    "durations",
    "disability_weights",
    "aetiologies",
    "standard_population",
    "risk",
    "surveys",
    "supply",
    "site_cases",
]


class Download(Settings):
    """Where an absent file is fetched from."""

    url: HttpUrl
    """The file's address."""
    sha256: Annotated[str, Field(pattern="^[0-9a-f]{64}$")] | None = None
    """Refuse a file with another checksum."""
    terms: str | None = None
    """The publisher's terms, shown before the download. WHO's, IARC's and the UN's are built in."""


class Source(Settings):
    role: ClassVar[Role]
    """What the reader returns, and so which rule reads the source."""

    reader: str
    """The layout of the file: one of the readers below."""
    path: PathText
    """The file, relative to `data_dir`. `book.xlsx#Deaths` is a sheet, `all.zip#a.csv` a member."""
    download: Download | None = None
    """Where to fetch `path` from when it is absent."""
    encoding: str | None = None
    """The text encoding, such as cp1252, where the file does not mark it."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers do not show it, as in a column of 1.234 and 567."""
    location_codes: Literal["m49", "gbd_id"] | None = None
    """The list that numeric locations belong to."""

    def tables(self) -> list[str]:
        """The paths that the settings above describe, with their sheets."""
        return [self.path]

    def files(self) -> dict[str, Download | None]:
        """Every file that the reader opens, relative to `data_dir`, with its download if any."""
        paths = [split_part(path)[0] for path in self.tables()]
        files = dict.fromkeys(name for path in paths for name in (path, *companions(path)))
        return files | {paths[0]: self.download}


def companions(path: str) -> list[str]:
    """A SEER*Stat export is named by its `.dic`, and its data lie beside that."""
    return [f"{path[:-4]}.txt"] if path.lower().endswith(".dic") else []
