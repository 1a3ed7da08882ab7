"""A part of the report: a folder that tables and figures are saved in, and the list of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import pandas as pd

from oncoburden._report import wording
from oncoburden._report.outlines import Outlines
from oncoburden._report.places import ReportedPlaces
from oncoburden._report.tables import PrintedTable, write_csv

if TYPE_CHECKING:
    from oncoburden._report.drawing import Sheet

TEMPLATES = Path(__file__).with_name("page")


@dataclass(frozen=True)
class Scope:
    """What the tables and figures are about."""

    places: ReportedPlaces
    outlines: Outlines | None
    year: int
    age: str
    simulated: bool

    @property
    def standardised(self) -> str:
        return wording.standardised(self.age)

    @property
    def who(self) -> str:
        return f"{wording.ages_of(self.age)}, {self.year}"

    @property
    def whole(self) -> str:
        return self.places.name(self.places.top)


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    note: str
    size: tuple[int, int]
    kind: str = "figure"


@dataclass
class Part:
    folder: Path
    link: str
    """The folder, as the page refers to it."""
    scope: Scope
    subject: str = ""
    """Printed in the corner of each figure, which may travel without its caption."""
    items: list[PrintedTable | Picture] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    @property
    def tables(self) -> list[PrintedTable]:
        return [item for item in self.items if isinstance(item, PrintedTable)]

    def add_table(self, table: PrintedTable) -> None:
        write_csv(table.frame(), self.folder / f"table_{table.name}.csv", self.scope.simulated)
        self.items.append(table)

    def add_figure(
        self, name: str, title: str, sheet: "Sheet", data: pd.DataFrame, notes: Sequence[str] = ()
    ) -> None:
        sheet.save(self.folder / name, title, self.subject, self.scope.simulated)
        if "location" in data:
            data = data.copy()
            names = data["location"].map(self.scope.places.name)
            data.insert(data.columns.tolist().index("location") + 1, "location_name", names)
        write_csv(data, self.folder / f"{name}.csv", self.scope.simulated)
        self.items.append(Picture(name, title, " ".join(filter(None, notes)), sheet.pixels))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    words = (wording.listed, wording.counted, wording.cause_name, wording.running)
    environment.filters["sentence"] = lambda text: text[:1].upper() + text[1:]
    environment.filters["percent"] = lambda share: f"{100 * share:g}%"
    environment.filters.update({word.__name__: word for word in words})
    return environment


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)
