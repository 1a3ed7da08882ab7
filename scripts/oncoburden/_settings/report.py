"""Settings: the report."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from oncoburden._core.sections import Settings
from oncoburden._settings.paths import PathText


class ReportSettings(Settings):
    """The page, figures, tables and exports in `report/`."""

    enabled: bool = True
    """Whether a run ends with the report. `report: false` is short for turning this off."""
    title: Annotated[str, Field(pattern=r"\S")] | None = None
    """The page's heading."""
    year: int | None = None
    """The year of the tables and maps. By default, the last of `years`."""
    age: str = "all"
    """The ages of the tables, maps and trends: `all`, or one of `results.age_ranges`."""
    outlines: PathText | None = None
    """A GeoJSON file, relative to `data_dir`, with the shapes of the study's locations."""
    full_export: bool = False
    """Export every age in every year. By default, years other than `year` have only all ages and
    `age`, crude and standardised."""

    def check(self, years: tuple[int, int], age_ranges: tuple[str, ...]) -> None:
        if self.year is not None and not years[0] <= self.year <= years[1]:
            raise ValueError(f"report.year: {self.year} is not within {years[0]}-{years[1]}")
        if self.age not in ("all", *age_ranges):
            raise ValueError(f'report.age: add "{self.age}" to results.age_ranges, or give all')


def _switch(value: Any) -> Any:
    """The command line gives `false` as text."""
    return {"enabled": value} if isinstance(value, bool | str) else value


SwitchableReport = Annotated[ReportSettings, BeforeValidator(_switch)]
