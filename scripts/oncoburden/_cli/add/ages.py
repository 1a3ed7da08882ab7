"""What a table's labels of ages and years mean, where the reader cannot tell."""

import re
from collections.abc import Callable

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.vocabulary import has_meaning
from oncoburden._cli.terminal import listed
from oncoburden._core.grid import AGE_WIDTH, OPEN_END, age_label
from oncoburden._settings.layout import IGNORE, STAR
from oncoburden._sources import labels
from oncoburden._sources.dates import years_of
from oncoburden._sources.doubts import heap_at_99
from oncoburden._sources.words import is_total, mentions

_AGE_NUMBERS = {
    "single_years": "single years of age",
    "first_ages": "the first age of each group",
    "group_numbers": "the numbers of five-year groups, 1 for 0-4, with 19 for unknown",
    "": "something else, which I will give for each",
}
_PARSERS: dict[str, Callable[[str], object]] = {
    "age": labels.parse_age,
    "year": labels.parse_period,
}
_EXAMPLES = {"age": "0-4, 85+, all or unknown", "year": "2019 or 2015-2019"}
_UNKNOWN_AGE = 999
# IARC numbers its groups from 1, for 0-4, to 18, for 85+, and gives 19 to an unknown age.
_GROUPS, _FEWEST_GROUPS = 18, 14
_RARE = 0.005
# No list of age groups is numbered as far as this.
_BEYOND_GROUPS = 35
# Brazil writes 465 for 65 years and 305 for 5 months, and Mexico 4065 and 3005.
_UNIT_OF_YEARS = 4
_MONTHS = 12


def age_unit_digits(own: list[str]) -> int:
    """Count the digits that follow a unit in ages such as 465. Give 0 for other ages."""
    for digits in (2, 3):
        coded = [label for label in own if re.fullmatch(rf"{_UNIT_OF_YEARS}\d{{{digits}}}", label)]
        if 3 * len(coded) > len(own) and all(label.isdecimal() for label in own):
            return digits
    return 0


def settle_ages(draft: Draft) -> None:
    """Say what lone numbers mean as ages, and give any other unknown label its meaning."""
    own = draft.labels_of("age")
    if digits := age_unit_digits(own):
        _decode_units(draft, digits)
        return
    lone = {label: int(float(label)) for label in own if re.fullmatch(labels.LONE_NUMBER, label)}
    for label in (label for label, age in lone.items() if age == _UNKNOWN_AGE and draft.values):
        draft.label("age", label, "unknown")
    lone = {label: age for label, age in lone.items() if age != _UNKNOWN_AGE}
    # Beside 1-4 and 5-9, a 0 is one year.
    has_groups = any(
        re.search(r"\d\D+\d", x) and has_meaning(labels.parse_age, x) for x in set(own) - set(lone)
    )
    if lone and draft.request.is_of_counts:
        lone = _without_unknown_99(draft, lone)
    if lone and not has_groups and draft.request.kind != "survival":
        _settle_lone_numbers(draft, lone)
    unknown = [label for label in own if label not in lone and label != str(_UNKNOWN_AGE)]
    _ask_for_unknown(draft, "age", unknown + [x for x in lone if lone[x] >= OPEN_END])


def settle_years(draft: Draft) -> None:
    """Give unknown labels of years their meaning, and turn months since diagnosis into years."""
    if draft.values:  # Records have dates, which their reader knows.
        _years_of_days(draft)
        _ask_for_unknown(draft, "year", draft.labels_of("year"))
    if mentions(draft.columns.get("years", ""), vocabulary.MONTHS):
        for label in draft.labels_of("years"):
            is_whole = label.isdecimal() and int(label) % _MONTHS == 0 < int(label)
            draft.label("years", label, str(int(label) // _MONTHS) if is_whole else IGNORE)


def _years_of_days(draft: Draft) -> None:
    """Read dates as their years if there is just one in each, as for a population."""
    days = [
        label for label in draft.labels_of("year") if not has_meaning(labels.parse_period, label)
    ]
    years = dict(zip(days, years_of(pd.Series(days, dtype="str")), strict=True))
    years = {day: year for day, year in years.items() if day != year}
    if years and len(set(years.values())) == len(years):
        for day, year in years.items():
            draft.label("year", day, year)
        draft.remarks.append(f"The figures for {next(iter(years))} stand for that whole year.")


def _decode_units(draft: Draft, digits: int) -> None:
    """List every age in years, as a file may hold some that its first rows do not."""
    first = _UNIT_OF_YEARS * 10**digits
    for age in range(OPEN_END):
        draft.label("age", str(first + age), str(age))
    for label in ("", "0" * (digits + 1), "9" * (digits + 1), "4998", "4999"):
        draft.label("age", label, "unknown")
    draft.label("age", STAR, "0")
    draft.remarks.append(
        f"An age such as {first + 65} is read as 65 years, and one in a smaller unit as 0."
    )


def _without_unknown_99(draft: Draft, lone: dict[str, int]) -> dict[str, int]:
    """Ask about a heap of counts at age 99, and leave that label out if it is no age."""
    ages = pd.Series(lone)
    cells = pd.DataFrame({"age_start": ages, "age_end": ages + 1, "count": draft.amounts_by("age")})
    if not heap_at_99(cells.dropna().astype({"age_start": int})):
        return lone
    question = f"Many more counts of {draft.name} are at age 99 than just below. What is 99?"
    is_an_age = draft.asker.choose(question, ["an unknown age", "an age"])
    for label in (label for label, age in lone.items() if age == 99):
        draft.label("age", label, "99" if is_an_age else "unknown")
    return lone if is_an_age else {label: age for label, age in lone.items() if age != 99}


def _settle_lone_numbers(draft: Draft, lone: dict[str, int]) -> None:
    ages = sorted(set(lone.values()))
    meaning = _evident_meaning(draft, ages)
    if meaning is None:
        question = f"What are the ages {listed(ages, 5)} of {draft.name}?"
        meaning = list(_AGE_NUMBERS)[draft.asker.choose(question, list(_AGE_NUMBERS.values()))]
    elif meaning == "group_numbers":
        draft.remarks.append(f"The ages are read as {_AGE_NUMBERS[meaning]}.")
    if not meaning:
        _ask_for_each(draft, "age", list(lone))
    elif draft.values and draft.request.kind != "death_rates":
        # To a table of population, a lone number is a first age already.
        if draft.request.is_of_counts or meaning == "group_numbers":
            draft.settings["age_numbers"] = meaning
    elif meaning == "group_numbers" or (meaning == "first_ages" and not draft.values):
        _spell_out(draft, list(lone), meaning)


def _evident_meaning(draft: Draft, ages: list[int]) -> str | None:
    """Tell what the numbers are, where they can hardly be anything else."""
    if len(ages) > 2 and all(age % AGE_WIDTH == 0 or age == 1 for age in ages):
        return "first_ages"
    if ages[-1] > _BEYOND_GROUPS and (not draft.values or len(ages) > _GROUPS + 2):
        return "single_years"
    if ages != list(range(1, len(ages) + 1)) or not _FEWEST_GROUPS <= len(ages) <= _GROUPS + 1:
        return None
    sums = draft.amounts_by("age").rename(lambda label: label.removesuffix(".0").lstrip("0"))
    # Other lists start with infants, and so have 85+ as their nineteenth group.
    if sums.get(str(_GROUPS + 1), 0) > _RARE * sums.sum():
        return None
    if draft.request.kind == "population":
        return "group_numbers" if 2 * sums["1"] > sums["3"] else None
    is_named = mentions(draft.columns.get("age", ""), vocabulary.GROUP)
    return "group_numbers" if is_named and len(ages) >= _GROUPS else None


def _spell_out(draft: Draft, own: list[str], meaning: str) -> None:
    """Write each number's ages under `labels`, for a reader that has no `age_numbers`."""
    spans = labels.numbered_ages(_as_a_column(draft, own), meaning, "Correct it.")
    for label, (start, end) in zip(own, spans.to_numpy().tolist(), strict=True):
        draft.label(
            "age", label, "unknown" if (start, end) == labels.NO_AGE else age_label(start, end)
        )


def _as_a_column(draft: Draft, own: list[str]) -> pd.Series:
    column = pd.Series(own, dtype="str", name=draft.columns.get("age", "age"))
    column.attrs = {"file": draft.name}
    return column


def _ask_for_unknown(draft: Draft, key: str, own: list[str]) -> None:
    """Leave out the totals among labels that have no meaning, and ask about the others."""
    unknown = [label for label in own if not has_meaning(_PARSERS[key], draft.meaning(key, label))]
    unknown = [label for label in unknown if draft.meaning(key, label) != IGNORE]
    for label in filter(is_total, unknown):
        draft.label(key, label, IGNORE)
    _ask_for_each(draft, key, [label for label in unknown if not is_total(label)])


def _ask_for_each(draft: Draft, key: str, unknown: list[str]) -> None:
    for position, label in enumerate(unknown):
        question = (
            f'What does the {key} "{label}" of {draft.name} mean? Give it as {_EXAMPLES[key]}, or '
            "`ignore` to leave its rows out."
        )
        if later := [f'"{other}"' for other in unknown[position + 1 :]]:
            question += f" Then come {listed(later, 100)}."
        answer = draft.asker.text(
            question, lambda own: own == IGNORE or has_meaning(_PARSERS[key], own)
        )
        draft.label(key, label, answer)
