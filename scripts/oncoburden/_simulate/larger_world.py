"""A world of more than 36 countries, for measuring what a larger study costs.

It is made of groups of 36 in the same nine regions. Each group has a truth of its own.
"""

from collections.abc import Callable

import pandas as pd

from oncoburden._simulate.places import COUNTRIES
from oncoburden._simulate.world import World, make_world

Tables = dict[str, pd.DataFrame]

_GROUPS_TO_ONE_WITH_COUNTS = 6
"""So 2,040 countries have ten times the deaths and cases on record that 204 have."""

# By column of any file: the column of COUNTRIES whose values it holds.
_COUNTRY_COLUMNS = {
    "location": "location",
    **dict.fromkeys(["name", "Location"], "name"),
    **dict.fromkeys(["m49", "LocID", "country_code"], "m49"),
    **dict.fromkeys(["country", "Country"], "who_code"),
}
_REGISTRY_IDS = 10**9


def larger_world(
    first: World,
    countries: int,
    background: Callable[[World], Tables],
    counts: Callable[[World], Tables],
) -> Tables:
    """Every group's `background` tables, and the `counts` of the groups that have any."""
    pieces: dict[str, list[pd.DataFrame]] = {}
    for group, start in enumerate(range(0, countries, len(COUNTRIES))):
        world = make_world(int(first.stream("group", group).integers(2**63))) if group else first
        tables = background(world) | ({} if group % _GROUPS_TO_ONE_WITH_COUNTS else counts(world))
        for name, table in tables.items():
            pieces.setdefault(name, []).append(_renamed(table, group, countries - start))
    return {name: pd.concat(pieces.pop(name), ignore_index=True) for name in list(pieces)}


def _renamed(table: pd.DataFrame, group: int, most: int) -> pd.DataFrame:
    """The rows of the `most` first countries, under the codes and names of `group`."""
    old, number = COUNTRIES[:most], str(group + 1) if group else ""
    new = old.assign(
        location=old["location"] + number,
        name=(old["name"] + " " + number).str.strip(),
        m49=old["m49"] + 1000 * group,
        who_code=old["who_code"] + 10_000 * group,
    )
    for column, kind in _COUNTRY_COLUMNS.items():
        if column in table:
            position = pd.Index(old[kind]).get_indexer(pd.Index(table[column]))
            labels = new[kind].array.take(position[position >= 0])
            table = table[position >= 0].assign(**{column: labels})
    if "id_code" in table:
        names = dict(zip(old["name"], new["name"], strict=True))
        registries = {
            label: label.replace(country := label.split(",")[0].split(":")[0], names[country], 1)
            for label in table["id_label"].unique()
        }
        table["id_code"] += _REGISTRY_IDS * group
        table["id_label"] = table["id_label"].map(registries)
    return table
