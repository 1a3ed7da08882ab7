"""The place, and the keys that a table has neither in a column nor in its header."""

import re
from functools import partial
from pathlib import Path

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.key_columns import is_named_for, reads
from oncoburden._cli.add.samples import FILE, NUMBER
from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._core.locations import Locations
from oncoburden._settings.layout import FROM_NAME
from oncoburden._sources import words
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.dates import years_of
from oncoburden._sources.header_labels import in_name
from oncoburden._sources.labels import parse_period
from oncoburden._sources.places import resolve_places
from oncoburden._sources.sums import is_of_places

_MOST_PLACES = 5000
_QUESTIONS = {
    "year": "Which year or period is {} for? Give it as 2019 or 2015-2019, here or by --year.",
    "age": "Which ages is {} for? Give a group such as 15+, or `all`.",
    "code": "Which ICD-10 codes does {} count? Give them as C33-C34, or `all` for all causes.",
    "cause": "Which cause is {} for? Give its name, such as lung.",
    "years": "How many years after diagnosis is the survival in {}? Give a number, such as 5.",
}


def places_among(labels: list[str], locations: Locations) -> dict[str, str]:
    """By label, the study's location that it names."""
    found = resolve_places(pd.Series(labels, dtype="str"), locations)
    return {label: place for label, place in zip(labels, found, strict=True) if place}


def place_in_name(path: str, locations: Locations) -> str | None:
    """The location that a sheet or file is named after, with or without a number before that."""
    name = in_name("location", path) or ""
    found = places_among([name, *re.split(r"(?<=\d)\W+", name, maxsplit=1)], locations)
    return next(iter(found.values()), None)


def find_place(draft: Draft) -> None:
    """From a column that names the study's places, from the names of sheets, or as one constant."""
    request, places = draft.request, draft.request.places
    asked = places_among([request.location], places)[request.location] if request.location else None
    countries = places.table.set_index("location")["country"]
    named = {name: _places_in(draft, name) for name in draft.free_columns}
    if asked:
        named = {
            name: {label: p for label, p in found.items() if asked in (p, countries[p])}
            for name, found in named.items()
        }
    column = max(named, key=lambda name: len(set(named[name].values())), default=None)
    by_name = {path: place_in_name(path, places) for path in draft.sample.paths}
    if column is not None and named[column]:
        found = named[column]
        if len(found) == 1 < len(draft.distinct(column)) and (asked or len(places.codes) == 1):
            draft.select(column, list(found))
        draft.columns["location"] = column
    elif len(set(by_name.values()) - {None}) > 1:
        draft.settings["location"] = FROM_NAME
        for path, place in by_name.items():
            if place and not places_among([name := in_name("location", path) or ""], places):
                draft.label("location", name, place)
    else:
        leaves = places.codes[places.is_leaf].tolist()
        question = (
            f"Which place is {draft.name} for? Give one of {listed(places.codes)}, here or by "
            "--location."
        )
        draft.settings["location"] = request.location or (
            leaves[0] if len(leaves) == 1 else draft.asker.text(question)
        )


def _places_in(draft: Draft, name: str) -> dict[str, str]:
    """Numbers and short words are places only under a header that says so."""
    labels = draft.distinct(name)
    if len(labels) > _MOST_PLACES:
        return {}
    if not (is_of_places(name) or words.mentions(name, vocabulary.COUNTRY)):
        labels = [label for label in labels if len(label) > 3 and not re.fullmatch(NUMBER, label)]
    return places_among(labels, draft.request.places) if labels else {}


def find_constants(draft: Draft) -> None:
    """From the command line, the names of the files, their titles, or else the user."""
    for key in draft.request.keys:
        if key in draft.columns or key in draft.in_header:
            continue
        if found := _in_names(draft, key) or _in_titles(draft, key):
            draft.settings[key] = found
        elif (column := _asked_column(draft, key)) is not None:
            draft.columns[key] = column
        elif key == "sex":
            draft.settings[key] = draft.asker.pick(
                f"Which sex is {draft.name} for?", ["male", "female", "both"]
            )
        else:
            draft.settings[key] = draft.asker.text(_QUESTIONS[key].format(draft.name))
    if draft.request.year and "year" not in draft.settings:
        _select_year(draft, draft.request.year)


def _asked_column(draft: Draft, key: str) -> str | None:
    """A column that tells rows apart may be the key's, in words that we do not know."""
    repeats = draft.rows.duplicated([FILE, *draft.identity()]).any()
    free = [name for name in draft.free_columns if len(draft.distinct(name)) > 1]
    free = [name for name in free if is_named_for(key, name)] or free * bool(repeats)
    none = "none: it is the same in all rows"
    answer = draft.asker.pick(f"Which column of {draft.name} holds the {key}?", [*free, none])
    return None if answer == none else answer


def _in_names(draft: Draft, key: str) -> str | None:
    paths = draft.sample.paths
    if key not in ("year", "sex"):
        return None
    found = [in_name(key, path) for path in paths]
    if key == "year" and draft.request.year:
        if len(set(found)) > 1:
            raise InputError("the files' names give several years, so leave out --year.")
        return draft.request.year
    if not all(found) or (key == "year" and any(map(_is_a_serial_number, paths))):
        return None
    draft.remarks.append(
        f"The {key} is taken from the name of each file or sheet: {listed(found, 30)}."
    )
    return FROM_NAME if len(set(found)) > 1 else found[0]


def _is_a_serial_number(path: str) -> bool:
    """As in `table12.csv`, whose 12 is no year."""
    name = words.folded(Path(path).name)
    before = re.findall(r"([a-z]*)[\W_]*(?<!\d)\d\d(?!\d)", name)
    is_short = not re.search(r"(?<!\d)(?:19|20)\d\d(?!\d)", name)
    return is_short and any(word in vocabulary.NUMBERED or not word for word in before)


def _in_titles(draft: Draft, key: str) -> str | None:
    titles, found = draft.sample.titles, []
    if len(draft.sample.paths) > 1 and draft.settings.get("location") != FROM_NAME:
        return None
    if key == "year":
        found = re.findall(r"(?<!\d)(?:19|20)\d\d(?:[-–](?:19|20)\d\d)?(?!\d)", titles)
    elif key == "sex":
        sexes = {"male": words.MALE, "female": words.FEMALE}
        found = [sex for sex, said in sexes.items() if words.mentions(titles, said)]
    elif key == "code":
        parse = partial(parse_code, coding="icd10")
        found = [parse(text) for text in re.findall(r"\(([^()]+)\)", titles) if reads(parse, text)]
    if len(set(found)) != 1:
        return None
    draft.remarks.append(f'The {key} is taken from the title, "{titles[:120]}": {found[0]}.')
    return str(found[0])


def _select_year(draft: Draft, year: str) -> None:
    """--year names the year of a table without any, and must agree with one that has some."""
    own = years_of(pd.Series(draft.labels_of("year"), dtype="str"))
    periods = {parse_period(label) for label in own if reads(parse_period, label)}
    first, last = parse_period(year)
    if not any(start <= last and first <= end for start, end in periods):
        raise InputError(
            f"{draft.name} has years of its own, and {year} is not among them. Leave out --year."
        )
    draft.remarks.append("The file has years of its own, so all are read, and --year is not used.")
