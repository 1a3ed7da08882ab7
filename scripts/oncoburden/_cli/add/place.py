"""The place that a table is of."""

import re
from functools import cache
from pathlib import Path

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.terminal import listed
from oncoburden._core.locations import Locations
from oncoburden._settings.layout import FROM_NAME
from oncoburden._sources.header_labels import in_name
from oncoburden._sources.locations import default_locations
from oncoburden._sources.places import resolve_places
from oncoburden._sources.sums import is_of_places
from oncoburden._sources.words import mentions

_MOST_PLACES = 5000
_LONGEST_CODE = 3


def places_among(labels: list[str], locations: Locations) -> dict[str, str]:
    """Find by label the study's location that it names."""
    if not labels:
        return {}
    found = resolve_places(pd.Series(labels, dtype="str"), locations)
    return {label: place for label, place in zip(labels, found, strict=True) if place}


def place_in_name(path: str, locations: Locations) -> str | None:
    """Find the location that a sheet or file is named after, with or without a number first."""
    name = in_name("location", path) or ""
    members = [Path(part).stem for part in path.split("#")[1:-1]]
    found = places_among([name, *re.split(r"(?<=\d)\W+", name, maxsplit=1), *members], locations)
    return next(iter(found.values()), None)


def are_countries(labels: list[str]) -> bool:
    """Tell whether most of the labels are the names or codes of countries."""
    return 2 * len(places_among(labels, _world())) > len(labels)


def find_place(draft: Draft) -> None:
    """Take the place from a column, from the names of the sheets, or as one constant."""
    if not (_in_a_column(draft) or _in_the_names(draft)):
        draft.settings["location"] = _the_one_place(draft)
        for name in draft.free_columns:
            _settle_other_places(draft, name)


def _in_a_column(draft: Draft) -> bool:
    """Take the column that names most of the study's places, if any does."""
    request = draft.request
    named = {name: _wanted_places(draft, name) for name in draft.free_columns}
    column = max(named, key=lambda name: len(set(named[name].values())), default=None)
    if column is None or not named[column]:
        return False
    is_one_wanted = request.location or len(request.places.codes) == 1
    if is_one_wanted and len(named[column]) == 1 < len(draft.distinct(column)):
        draft.select(column, list(named[column]))
    draft.columns["location"] = column
    return True


def _wanted_places(draft: Draft, name: str) -> dict[str, str]:
    """Find a column's labels that name the place of --location, its regions, or without it any."""
    asked, places = draft.request.location, draft.request.places
    found = places_among(_possible_places(draft, name), places)
    country = dict(zip(places.table["location"], places.table["country"], strict=True))
    return {label: own for label, own in found.items() if asked in (None, own, country[own])}


def _possible_places(draft: Draft, name: str) -> list[str]:
    """List a column's labels. Numbers and short words are places only under a header for them."""
    labels = draft.distinct(name)
    if len(labels) > _MOST_PLACES:
        return []
    if is_of_places(name) or mentions(name, vocabulary.COUNTRY):
        return labels
    return [own for own in labels if len(own) > _LONGEST_CODE and re.search(r"[^\W\d]{2}", own)]


def _in_the_names(draft: Draft) -> bool:
    """Take the places from the names of the files or sheets, if these name several."""
    places, paths = draft.request.places, draft.sample.paths
    if len(paths) == 1:
        return False
    found = {path: place for path in paths if (place := place_in_name(path, places))}
    if len(set(found.values())) < 2:
        return False
    draft.settings["location"] = FROM_NAME
    for path, place in found.items():
        if not places_among([name := in_name("location", path) or ""], places):
            draft.label("location", name, place)
    return True


def _the_one_place(draft: Draft) -> str:
    places = draft.request.places
    leaves = places.codes[places.is_leaf].tolist()
    if draft.request.location or len(leaves) == 1:
        return str(draft.request.location or leaves[0])
    question = (
        f"Which place is {draft.name} for? Give one of {listed(places.codes)}, here or by "
        "--location."
    )
    return draft.asker.text(question, lambda answer: bool(places_among([answer], places)))


def _settle_other_places(draft: Draft, name: str) -> None:
    """Ask about a column of places that cannot be the parts of the one that is wanted."""
    labels, places = _possible_places(draft, name), draft.request.places
    wanted = draft.settings["location"]
    if not labels:
        return
    is_a_region = wanted in set(places.codes[~places.is_country])
    if is_a_region and is_of_places(name) and len(labels) > 1:
        choices = [f'"{label}"' for label in labels]
        question = f'Which value of the column "{name}" of {draft.name} is {wanted}?'
        if (answer := draft.asker.choose(question, [*choices, "all together"])) < len(labels):
            draft.select(name, [labels[answer]])
    elif not is_a_region and are_countries(labels) and not _are_one(labels, wanted):
        question = (
            f'{draft.name} does not name {wanted} in its column "{name}". What stands for it?'
        )
        answer = draft.asker.choose(question, [*(f'"{label}"' for label in labels), "nothing"])
        draft.asker.stop_if(answer == len(labels))
        draft.select(name, [labels[answer]])


def _are_one(labels: list[str], wanted: str) -> bool:
    """Tell whether a column has one country, and the study's place is no other that we know."""
    return len(labels) == 1 and not are_countries([wanted])


@cache
def _world() -> Locations:
    return default_locations()
