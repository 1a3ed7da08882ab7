"""What the report calls measures, sexes, ages and causes."""

from collections.abc import Sequence

from oncoburden._reference.causes import ALL_CANCERS, LEUKAEMIA, aetiologies, causes
from oncoburden._settings.results import PARTIAL

MEASURES = {
    "deaths": "Deaths",
    "incidence": "New cases",
    "prevalence": "Prevalent cases",
    "ylls": "YLLs",
    "ylds": "YLDs",
    "dalys": "DALYs",
}
SEXES = {"both": "Both sexes", "male": "Males", "female": "Females"}
KINDS = {
    "vital_registration": "Vital registration",
    "verbal_autopsy": "Verbal autopsy",
    "registry": "Cancer registry",
}
PER = "per 100,000"
UI = "95% UI"

STANDARDS = {
    "gbd": "the world population of GBD 2019",
    "who": "WHO's world standard",
    "segi": "Segi's world population",
    "european": "the European standard population",
    "derived": "a standard derived from the study's countries",
    "source": "the study's own standard population",
}

_SUMS = {ALL_CANCERS: "All cancers", LEUKAEMIA: "Leukemia"}


def cause_name(slug: str) -> str:
    if slug.endswith(PARTIAL):
        return f"{cause_name(slug.removesuffix(PARTIAL))} (incomplete)"
    known = causes() | aetiologies()
    return known[slug].name if slug in known else _SUMS.get(slug, as_words(slug))


def as_words(slug: str) -> str:
    return slug.replace("_", " ").capitalize()


def running(measure: str) -> str:
    """A measure's name inside a sentence."""
    name = MEASURES[measure]
    return name if name[1].isupper() else name.lower()


def dashed(age: str) -> str:
    return age.replace("-", "–")


def ages_of(age: str) -> str:
    return "all ages" if age == "all" else f"ages {dashed(age)}"


def standardised(age: str) -> str:
    return "age-standardised" if age == "all" else f"{age} age-standardised"


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
