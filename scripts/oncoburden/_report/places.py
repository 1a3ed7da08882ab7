"""The reported places: their names, and the order in which tables list them."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from oncoburden._core.locations import Locations
from oncoburden._reference.tables import reference_table

GLOBAL = "Global"
SDI_ORDER = ("High SDI", "High-middle SDI", "Middle SDI", "Low-middle SDI", "Low SDI")

_SHARE_THAT_IS_THE_WORLD = 0.9


@dataclass(frozen=True)
class ReportedPlaces:
    locations: Locations
    members: dict[str, frozenset[str]]
    """For each aggregate, the locations with draws that it holds."""
    simulated: bool

    @classmethod
    def of(
        cls, table: pd.DataFrame, aggregates: pd.DataFrame | None, simulated: bool
    ) -> "ReportedPlaces":
        members: dict[str, frozenset[str]] = {}
        if aggregates is not None:
            groups = aggregates.groupby("aggregate")["location"]
            members = {str(name): frozenset(group) for name, group in groups}
        return cls(Locations(table), members, simulated)

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.locations.table.set_index("location", drop=False).rename_axis(None)

    @cached_property
    def countries(self) -> list[str]:
        return self.table[self.locations.is_country].sort_values("name").index.tolist()

    @cached_property
    def leaves(self) -> list[str]:
        return self.table.index[self.locations.is_leaf].tolist()

    @cached_property
    def areas(self) -> list[str]:
        """The countries by name, each followed by its units."""
        ordered = self.table.assign(
            first=self.table["country"].map(self.table["name"]), unit=~self.locations.is_country
        )
        return ordered.sort_values(["first", "country", "unit", "name"]).index.tolist()

    @property
    def top(self) -> str:
        """The whole study."""
        return self.countries[0] if len(self.countries) == 1 else GLOBAL

    @cached_property
    def names(self) -> dict[str, str]:
        """The total of a part of the world is not called Global, as it is in `estimates/`."""
        world = reference_table("locations")["location"]
        is_world = world.isin(self.countries).mean() >= _SHARE_THAT_IS_THE_WORLD
        total = GLOBAL if is_world or self.simulated else f"All {len(self.countries)} locations"
        return {GLOBAL: total, **dict(zip(self.table.index, self.table["name"], strict=True))}

    def name(self, place: str) -> str:
        return self.names.get(place, place)

    @property
    def quintiles(self) -> list[str]:
        return [name for name in SDI_ORDER if self._is_part(name)]

    def at_level(self, level: str) -> list[str]:
        ordered = self.table.sort_values(["super_region", "region"])[level]
        return [name for name in ordered.unique() if self._is_part(name)]

    @cached_property
    def groups(self) -> dict[str, int]:
        """The whole, the SDI quintiles, and each super-region with its regions: by their depth."""
        depths = dict.fromkeys([self.top, *self.quintiles], 0)
        nested = self.table[["super_region", "region"]].itertuples(index=False)
        for larger, region in sorted(set(nested)):
            if self._is_part(larger):
                depths.setdefault(larger, 0)
            if self._is_part(region):
                depths.setdefault(region, int(self._is_part(larger)))
        return depths

    @property
    def reported(self) -> list[str]:
        return list(dict.fromkeys([*self.groups, *self.areas]))

    def parts(self, most: int, levels: tuple[str, ...]) -> tuple[str, list[str]]:
        """The first way to divide the study that gives between two and `most` parts."""
        ways = [(level.replace("_", "-"), self.at_level(level)) for level in levels]
        ways += [("location", self.countries), ("location", self.leaves)]
        return next(((noun, names) for noun, names in ways if 2 <= len(names) <= most), ("", []))

    def without_data(self, observed: set[str]) -> list[str]:
        """The areas with no data of their own or, for a country, of any of its units."""
        covered = observed | set(self.table.loc[self.table.index.isin(observed), "country"])
        return [area for area in self.areas if area not in covered]

    def _is_part(self, name: str) -> bool:
        """An aggregate that holds the whole study would only repeat it."""
        is_group = name in self.members and name not in self.table.index
        return is_group and len(self.members[name]) < len(self.leaves)
