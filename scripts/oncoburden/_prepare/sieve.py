"""Dropping cells, each for one reason, and keeping one source where several overlap."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.exclusions import Exclusion

CELL = ["cause", "location", "year", "sex", "age"]

DUPLICATE = "a better source covers the same population and year"
NATIONAL_FIRST = "local data where there are national data"
SUBGROUP = "a subgroup beside a whole population"
INSIDE_ANOTHER = "a registry inside another that is used"


class Sieve:
    """Cells on their way through a selection. `kept` are those that nothing has dropped yet."""

    def __init__(self, cells: pd.DataFrame) -> None:
        self.kept = cells.assign(is_local=(cells["population"] != "") | cells["subgroup"])
        self._count_in = _totals(cells)
        self._drops: dict[str, pd.Series] = {}
        self._exclusions: list[dict[str, Sequence[str | int]]] = []

    def drop(self, condition: pd.Series | np.ndarray, reason: str) -> None:
        if condition.any():
            earlier = self._drops.get(reason, self._count_in * 0)
            self._drops[reason] = earlier.add(_totals(self.kept[condition]), fill_value=0)
            self.kept = self.kept[~condition]

    def close(self, account: Account) -> None:
        count_out = _totals(self.kept)
        for key, count_in in zip(self._count_in.index, self._count_in, strict=True):
            drops = {reason: totals.get(key, 0.0) for reason, totals in self._drops.items()}
            source, measure = key
            account.record(source, measure, count_in, count_out.get(key, 0.0), drops)

    def exclude(
        self, exclusions: Sequence[Exclusion], locations: Locations, account: Account
    ) -> None:
        offered = self.kept
        for number, exclusion in enumerate(exclusions):
            if unknown := sorted(set(exclusion.location) - set(locations.codes)):
                raise InputError(
                    f'exclude.{number}.location: "{unknown[0]}" is not a location of the study. '
                    f"Use its code, such as {locations.codes[0]}."
                )
            wanted = _wanted(exclusion, locations)
            self._exclusions.append(wanted)
            # An entry may name only surveys or supply, whose readers report on it.
            is_of_counts = not exclusion.source or offered["source"].isin(exclusion.source).any()
            if is_of_counts and not _matches(offered, wanted).any():
                account.notify(f"exclude.{number}", f'"{exclusion.reason}" matches no data.')
            self.drop(_matches(self.kept, wanted), f"excluded: {exclusion.reason}")

    def unexcluded(self, table: pd.DataFrame) -> pd.DataFrame:
        """The rows about whole reports or all causes that no exclusion takes in whole."""
        for wanted in self._exclusions:
            if set(wanted) <= set(table.columns):
                table = table[~_matches(table, wanted)]
        return table

    def keep_best(self, unit: list[str], rival: list[str], ranks: pd.DataFrame) -> None:
        """In each `unit`, keep the `rival` that is lowest in `ranks`, column by column."""
        rivals = self.kept.groupby([*unit, *rival], observed=True).ngroup()
        best = ranks.groupby(rivals).min().join(self.kept[unit].groupby(rivals).first())
        winners = best.sort_values([*ranks.columns], kind="stable").drop_duplicates(unit).index
        self.drop(~rivals.isin(winners), DUPLICATE)

    def prefer_whole_populations(self, keys: list[str]) -> None:
        """No subgroup beside a whole population, and national before local."""
        for flag, reason in (("subgroup", SUBGROUP), ("is_local", NATIONAL_FIRST)):
            has_only_these = self.kept.groupby(keys, observed=True)[flag].transform("all")
            self.drop(self.kept[flag] & ~has_only_these, reason)

    def drop_nested_registries(self, keys: list[str]) -> None:
        local = self.kept[self.kept["is_local"]]
        present = local[[*keys, "population"]].drop_duplicates().astype({"population": "str"})
        links = local[["location", "population", "part_of"]].drop_duplicates().astype("str")
        links = links[(links["part_of"] != "") & (links["part_of"] != links["population"])]
        around = _with_ancestors(links).astype({"location": local["location"].dtype})
        outer = present.rename(columns={"population": "part_of"})
        inside = present.merge(around).merge(outer)[[*keys, "population"]]
        cells = pd.MultiIndex.from_frame(self.kept[[*keys, "population"]])
        self.drop(cells.isin(pd.MultiIndex.from_frame(inside)), INSIDE_ANOTHER)


def by_detail(cells: pd.DataFrame) -> pd.DataFrame:
    """Ranks that put detailed before coarse: in causes, in ill-defined codes, ages, then years."""
    return pd.DataFrame(
        {
            "is_coarse": cells["is_coarse"],
            "lacks_ill_defined": cells["ill_defined"] == "absent",
            "pooled_ages": -cells["exact_ages"],
            "years": cells["years"],
            "priority": cells["priority"],
        }
    )


def _totals(cells: pd.DataFrame) -> pd.Series:
    return cells.groupby(["source", "measure"], observed=True)["count"].sum()


def _wanted(exclusion: Exclusion, locations: Locations) -> dict[str, Sequence[str | int]]:
    is_named = locations.table[["location", "country"]].isin(exclusion.location).any(axis=1)
    wanted: dict[str, Sequence[str | int]] = {
        "source": exclusion.source,
        "location": list(locations.codes[is_named]),
        "cause": exclusion.cause,
        "year": exclusion.years(),
        "sex": exclusion.sex,
        "age": exclusion.ages(),
    }
    return {name: values for name, values in wanted.items() if values}


def _matches(cells: pd.DataFrame, wanted: dict[str, Sequence[str | int]]) -> pd.Series:
    return pd.concat([cells[name].isin(v) for name, v in wanted.items()], axis=1).all(axis=1)


def _with_ancestors(links: pd.DataFrame) -> pd.DataFrame:
    """Links from each population to all that contain it, not only to the next."""
    steps = links.rename(columns={"population": "part_of", "part_of": "next"})
    while True:
        further = links.merge(steps).drop(columns="part_of").rename(columns={"next": "part_of"})
        grown = pd.concat([links, further]).drop_duplicates()
        if len(grown) == len(links):
            return links
        links = grown
