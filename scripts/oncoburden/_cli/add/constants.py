"""The keys that a table has neither in a column nor in its header."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.questions import Asker
from oncoburden._cli.add.samples import FILE
from oncoburden._cli.add.sites import codes_of_site
from oncoburden._cli.add.vocabulary import has_meaning, is_named_for
from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._reference.causes import causes
from oncoburden._settings.layout import FROM_NAME
from oncoburden._sources import words
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.dates import years_of
from oncoburden._sources.header_labels import in_name
from oncoburden._sources.labels import parse_age, parse_period, parse_years_since

_parse_icd10 = partial(parse_code, coding="icd10")
# By key: the question, and what reads a valid answer.
_QUESTIONS: dict[str, tuple[str, Callable[[str], object]]] = {
    "year": (
        "Which year or period is {} for? Give it as 2019 or 2015-2019, here or by --year.",
        parse_period,
    ),
    "age": ("Which ages is {} for? Give a group such as 15+, or `all`.", parse_age),
    "code": (
        "Which ICD-10 codes does {} count? Give them as C33-C34, or `all` for all causes.",
        _parse_icd10,
    ),
    "cause": (
        "Which cause is {} for? Give its name, such as lung.",
        lambda name: causes().get(name),
    ),
    "years": (
        "How many years after diagnosis is the survival in {}? Give a number, such as 5.",
        parse_years_since,
    ),
}
_YEAR = r"(?:19|20)\d\d"
# A day is when a table was fetched or published, unless it is one that a population is given for.
_A_DAY = re.compile(rf"{_YEAR}[-_./]\d\d[-_./]\d\d|\d\d?[-_./]\d\d?[-_./]{_YEAR}")
_OF_PUBLICATION = words.words("""
    published, released, updated, extracted, accessed, downloaded, generated, copyright, revision,
    edition, version, standard, publicado, actualizado, atualizado, publie, stand, erstellt,
    pubblicato, 公表, 发布""")
_NAMES_SHOWN = 30


def find_constants(draft: Draft) -> None:
    """Take each key that is lacking from the command line, the names, the titles, or the user."""
    for key in _lacking(draft):
        if found := _given(draft, key) or _stated(draft, key):
            draft.settings[key] = found
        elif column := _asked_column(draft, key):
            draft.columns[key] = column
        else:
            draft.settings[key] = asked_constant(key, draft.name, draft.asker)
    if draft.request.year and "year" not in draft.settings:
        _check_year(draft, draft.request.year)


def needs_a_source_each(draft: Draft) -> bool:
    """Tell whether files of one layout differ in a key that their names do not give."""
    paths, titles = draft.sample.paths, draft.sample.titles
    lacking = [key for key in _lacking(draft) if not _given(draft, key)]
    if len(paths) == 1 or not lacking:
        return False
    named = [key for key in lacking if all(_in_a_name(key, path) for path in paths)]
    for key in (key for key in lacking if key not in named):
        if len({_in_titles(key, titles[path]) for path in paths}) > 1:
            return True
        is_told_apart = FILE in draft.identity() or any(
            len({_in_a_name(other, path) for path in paths}) > 1 for other in named
        )
        if not is_told_apart and not _in_titles(key, titles[draft.name]):
            return True
    return False


def asked_constant(key: str, file: str, asker: Asker) -> str:
    """Ask for the label that all rows of a file share."""
    if key == "sex":
        return asker.pick(f"Which sex is {file} for?", ["male", "female", "both"])
    question, parse = _QUESTIONS[key]
    return asker.text(question.format(file), partial(has_meaning, parse))


def _lacking(draft: Draft) -> list[str]:
    return [key for key in draft.request.keys if key not in {*draft.columns, *draft.in_header}]


def _given(draft: Draft, key: str) -> str | None:
    """Give the value of --year, if that is the key."""
    if key != "year" or not draft.request.year:
        return None
    if len({_in_a_name(key, path) for path in draft.sample.paths} - {None}) > 1:
        raise InputError("the files' names give several years, so leave out --year.")
    return draft.request.year


def _stated(draft: Draft, key: str) -> str | None:
    """Take a key from the files' names or titles, and ask if these disagree."""
    titles = draft.sample.titles
    named = [_in_a_name(key, path) for path in titles]
    titled = [_in_titles(key, lines) for lines in titles.values()]
    for path, by_name, by_title in zip(titles, named, titled, strict=True):
        if by_name and by_title and by_name != by_title and len(titles) == 1:
            question = f"The name and the title of {path} differ. Which is its {key}?"
            return draft.asker.pick(question, [by_name, by_title])
    noun = vocabulary.KEY_NOUNS[key]
    if all(named):
        shown = listed(named, _NAMES_SHOWN)
        draft.remarks.append(f"The {noun} is taken from the name of each file or sheet: {shown}.")
        return FROM_NAME if len(set(named)) > 1 else named[0]
    if titled[0]:
        draft.remarks.append(f"The {noun} is taken from the title of {draft.name}: {titled[0]}.")
    return titled[0]


def _in_a_name(key: str, path: str) -> str | None:
    """Find a year or a sex in the name of a file or sheet."""
    found = in_name(key, path) if key in ("year", "sex") else None
    if key == "sex" or not found:
        return found
    name = words.folded(Path(path).name)
    if re.search(rf"(?<!\d){_YEAR}(?!\d)", name):
        return None if _A_DAY.search(name) else found
    # Two digits are a year in `defweb19`, but not in `table12`, `region05` or `export (12)`.
    before = re.findall(r"([a-z]*)[_-]?(?<!\d)\d\d(?![\da-z+])", name)
    is_a_year = len(before) == 1 and before[0] not in {"", *vocabulary.NUMBERED, *words.PLACE}
    return found if is_a_year and int(found) <= date.today().year else None


def _in_titles(key: str, lines: list[str]) -> str | None:
    """Find the one year, sex or group of codes that the lines above a header name."""
    found: list[str] = []
    for line in lines:
        if key == "year" and not (words.mentions(line, _OF_PUBLICATION) or "©" in line):
            years = rf"(?<!\d){_YEAR}(?:-(?:{_YEAR}|\d\d))?(?!\d)"
            found += re.findall(years, _A_DAY.sub(_day_of_a_census, words.plain(line)))
        elif key == "sex":
            sexes = {"male": words.MALE, "female": words.FEMALE}
            found += [sex for sex, said in sexes.items() if words.mentions(line, said)]
        elif key == "code":
            texts = [
                own for own in re.findall(r"\(([^()]+)\)", line) if has_meaning(_parse_icd10, own)
            ]
            found += [*map(_parse_icd10, texts)] or filter(None, [codes_of_site(line)])
    return found[0] if len(set(found)) == 1 else None


def _day_of_a_census(day: re.Match[str]) -> str:
    """Keep a day only if it is the first or last of a half-year."""
    numbers = {int(part) for part in re.findall(r"(?<!\d)\d\d?(?!\d)", day[0])}
    return day[0].replace("-", ".") if numbers in ({1}, {1, 7}, {6, 30}, {12, 31}) else ""


def _asked_column(draft: Draft, key: str) -> str | None:
    """Ask whether a column that tells rows apart is the key's, in words that we do not know."""
    varied = [name for name in draft.free_columns if len(draft.distinct(name)) > 1]
    varied = [name for name in varied if not draft.has_fractions([name])]
    choices = [name for name in varied if is_named_for(key, name)]
    if not choices and draft.rows.duplicated([FILE, *draft.identity()]).any():
        choices = varied
    none = "none: it is the same in all rows"
    question = f"Which column of {draft.name} holds the {vocabulary.KEY_NOUNS[key]}?"
    answer = draft.asker.pick(question, [*choices, none])
    return None if answer == none else answer


def _check_year(draft: Draft, year: str) -> None:
    """Make sure that --year agrees with a table that has years of its own."""
    own = years_of(pd.Series(draft.labels_of("year"), dtype="str"))
    periods = {parse_period(label) for label in own if has_meaning(parse_period, label)}
    first, last = parse_period(year)
    if not any(start <= last and first <= end for start, end in periods):
        raise InputError(
            f"{draft.name} has years of its own, and {year} is not among them. Leave out --year."
        )
    draft.remarks.append("The file has years of its own, so all are read, and --year is not used.")
