"""Finding the study's locations by the codes and names that publishers use."""

import re
import unicodedata
from functools import cache

import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.locations import Locations
from oncoburden._reference.tables import reference_table
from oncoburden._sources.faults import refuse
from oncoburden._sources.stacked import Stacked

# Half of the abbreviations of US states are also those of countries.
_SHARE_OF_ISO2 = 0.9
_NAMED_IN_A_NOTICE = 40


def resolve_places(labels: pd.Series, locations: Locations, by: str | None = None) -> pd.Series:
    """The location that each label stands for, or "" for a place outside the study.

    A label is a location's code, its name, or another name of that country. Numbers mean different
    places in different lists, so they are read only `by` "m49" or "gbd_id", or by the source's
    `location_codes`.
    """
    table = locations.table
    if by is not None:
        meanings = _by_number(labels.unique().tolist(), table, by)
    else:
        codes, found = set(table["location"]), _by_name(table)
        meanings = {
            label: label if label in codes else found.get(name_key(label), "")
            for label in labels.unique()
        }
        meanings |= dict.fromkeys(_countries_taken_for_units(meanings, locations), "")
        unknown = [label for label, place in meanings.items() if not place]
        meanings |= _by_iso2(unknown, found, set(table["country"]))
        numbers = [label for label in meanings if _number(label).isdecimal()]
        if codes_of := labels.attrs.get("location_codes"):
            meanings |= _by_number(numbers, table, codes_of)
        elif "file" in labels.attrs and not any(meanings.values()):
            _refuse_numbers(numbers, table, labels.attrs["file"])
    return labels.map(meanings).astype("str")


def study_rows(places: pd.Series, locations: Locations, by: str | None = None) -> pd.Series:
    """The location of each row that is in the study. Files also hold regions and other places."""
    found = _some_in_the_study(places, locations, by)
    return found[found != ""]


def study_part(table: Stacked, locations: Locations, by: str | None = None) -> tuple[Stacked, str]:
    """The numbers of the study's places, with codes as `location`, and a notice of the rest."""
    places = table["location"]
    found = _some_in_the_study(places, locations, by)
    others = places[(found == "").to_numpy()]
    notice = _notice_of(others[~others.reset_index().duplicated().to_numpy()])
    return table.with_texts("location", found).where(found != ""), notice


def _some_in_the_study(places: pd.Series, locations: Locations, by: str | None) -> pd.Series:
    refuse(places, places == "", "is empty. Fill it in on every row.")
    found = resolve_places(places, locations, by)
    if (found == "").all():
        known = "m49 code" if by else "code or name"
        complaint = f"is not the {known} of a location in the study, nor is any other in the file."
        refuse(places, found == "", f"{complaint} Check the file and the study's locations.")
    return found


def outside_study(places: pd.Series, found: pd.Series) -> str:
    """A notice of the labels that `study_rows` left out, among which may be a mistyped one."""
    return _notice_of(places.drop(found.index))


def _notice_of(others: pd.Series) -> str:
    if others.empty:
        return ""
    names = others.unique().tolist()
    shown = ", ".join(names[:_NAMED_IN_A_NOTICE]) + ", ..." * (len(names) > _NAMED_IN_A_NOTICE)
    return f"Not used, as no location of the study: {len(others):,} rows of {shown}."


def _by_number(labels: list[str], table: pd.DataFrame, by: str) -> dict[str, str]:
    known = table[table[by].astype("str") != ""]
    found = dict(zip(map(_number, known[by].astype("str")), known["location"], strict=True))
    return {label: found.get(_number(str(label)), "") for label in labels}


def _refuse_numbers(labels: list[str], table: pd.DataFrame, file: str) -> None:
    for by in ("m49", "gbd_id"):
        if by in table and any(_by_number(labels, table, by).values()):
            raise InputError(
                f"{file}: places are numbers, such as {labels[0]}, which mean different countries "
                "in different lists. Give the source `location_codes: m49` or `gbd_id`."
            )


def _by_iso2(labels: list[str], by_name: dict[str, str], countries: set[str]) -> dict[str, str]:
    pairs = [label for label in labels if len(label) == 2 and label.isalpha()]
    if not pairs:
        return {}
    iso3 = reference_table("iso2").set_index("iso2")["iso3"].to_dict()
    codes = {label: iso3[label.upper()] for label in pairs if label.upper() in iso3}
    if len(codes) < _SHARE_OF_ISO2 * len(pairs):
        return {}
    found = {label: by_name.get(name_key(code), "") for label, code in codes.items()}
    return {label: place for label, place in found.items() if place in countries}


def resolve_units(names: pd.Series, countries: pd.Series, locations: Locations) -> pd.Series:
    """The subnational unit of each of `countries` that has this name, or ""."""
    units = locations.table[~locations.is_country]
    if units.empty:
        return pd.Series("", names.index, dtype="str")
    found = {
        (country, name_key(name)): code
        for code, name, country in units[["location", "name", "country"]].to_numpy()
    }
    keys = zip(countries, names.map({name: name_key(name) for name in names.unique()}), strict=True)
    return pd.Series([found.get(key, "") for key in keys], names.index, dtype="str")


@cache
def name_key(name: str) -> str:
    """A name without accents, case, punctuation and the words that publishers vary."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", bare.casefold())
    return "".join({"st": "saint"}.get(word, word) for word in words if word not in ("the", "and"))


def _countries_taken_for_units(meanings: dict[str, str], locations: Locations) -> list[str]:
    """In a file of countries, Georgia is not the study's state of that name."""
    units = set(locations.codes[~locations.is_country])
    as_units = [label for label, location in meanings.items() if location in units]
    if not as_units:
        return []
    known = set(map(name_key, _country_names()[["location", "name"]].to_numpy().ravel()))
    abroad = [label for label, place in meanings.items() if not place and name_key(label) in known]
    is_of_countries = len(abroad) > sum(name_key(label) not in known for label in as_units)
    return [label for label in as_units if is_of_countries and name_key(label) in known]


def _country_names() -> pd.DataFrame:
    return pd.concat([reference_table("locations"), reference_table("place_aliases")])


@cache
def _spellings() -> pd.Series:
    names = _country_names()
    return names["name"].map(name_key).groupby(names["location"].to_numpy()).agg(list)


def _number(text: str) -> str:
    return text.removesuffix(".0").lstrip("0")


def _by_name(table: pd.DataFrame) -> dict[str, str]:
    country_names = table["country"].map(table.set_index("location")["name"]).fillna("")
    own = _unambiguous(table.assign(name=country_names + ", " + table["name"]))
    own |= _unambiguous(table)
    # The country Georgia comes before a state of that name.
    own |= _unambiguous(table[table["location"] == table["country"]])
    own |= {name_key(code): code for code in table["location"] if name_key(code) not in own}
    keys = _spellings()
    # A study may have its own codes for countries, and its own use for an ISO code.
    countries = set(table["country"])
    iso_codes = countries if countries <= set(keys.index) else set()
    aliases: dict[str, str] = {}
    for iso3, spellings in keys.items():
        matches = [str(iso3)] if iso3 in iso_codes else [own[k] for k in spellings if k in own]
        if matches:
            aliases |= dict.fromkeys(spellings, matches[0])
            if matches[0] in countries:
                aliases.setdefault(name_key(str(iso3)), matches[0])
    return aliases | own


def _unambiguous(table: pd.DataFrame) -> dict[str, str]:
    keys = table["name"].map(name_key)
    alone = ~keys.duplicated(keep=False)
    return dict(zip(keys[alone], table["location"][alone], strict=True))
