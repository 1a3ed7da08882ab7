"""Tables whose header holds labels, such as a column for each age group."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.sites import codes_of_site
from oncoburden._cli.add.vocabulary import has_meaning
from oncoburden._settings.layout import STAR
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.header_labels import split_header
from oncoburden._sources.header_rows import BETWEEN_ROWS
from oncoburden._sources.sums import is_of_places
from oncoburden._sources.words import is_total, mentions

Group = dict[str, dict[str, str]]
"""By column that a name with a star takes, its label for each key in the header."""

_EDGE = re.compile(r" \| |[\s_.:,(-]+|(?<=[a-z])(?=[A-Z\d])")
_MOST_KEYS = 3
_PARSERS: dict[str, Callable[[str], object]] = {
    "year": labels.parse_period,
    "sex": labels.parse_sex,
    "age": labels.parse_age,
    "years": labels.parse_years_since,
}


def wide_groups(draft: Draft, numeric: list[str]) -> dict[str, Group]:
    """Find by a name with a star the sets of columns whose headers give keys that are lacking."""
    lacking = [key for key in draft.request.keys if key not in draft.columns]
    choices = [own for n in range(1, _MOST_KEYS + 1) for own in combinations(lacking, n)]
    found: dict[tuple[str, tuple[str, ...]], Group] = defaultdict(dict)
    for name in numeric:
        for star, text in _stars(name):
            for keys in choices:
                if parts := split_header(text, keys, _knows):
                    found[star, keys][name] = parts
    groups: dict[str, Group] = {}
    # First the ways that explain most columns and keys, with the shortest name.
    for star, keys in sorted(found, key=lambda way: (-len(found[way]), -len(way[1]), len(way[0]))):
        group = found[star, keys]
        is_new = star not in groups and not any(set(group) & set(own) for own in groups.values())
        if is_new and _is_convincing(star, keys, group):
            groups[star] = group
    return groups


def take_wide_group(draft: Draft, star: str, group: Group, numeric: list[str]) -> None:
    """Read a group's columns, and settle each other one that its star would take."""
    keys = list(next(iter(group.values())))
    pattern = re.compile("(.+)".join(map(re.escape, star.split(STAR))), re.IGNORECASE)
    for name in numeric:
        match = pattern.fullmatch(name)
        if name in group or not match or not draft.distinct(name):
            continue
        if is_of_places(name):
            draft.list_under("sum_over", name)
        elif not _holds_something_else(draft, name) and _is_read(draft, name, match[1], keys):
            group[name] = {keys[0]: match[1]}
        else:
            draft.list_under("skip_columns", name)
    draft.values = list(group)
    draft.in_header = {key: [parts[key] for parts in group.values()] for key in keys}


def _knows(key: str, label: str) -> bool:
    """Tell whether a part of a header has a meaning as a key's. A lone 1 or 2 is no sex there."""
    if key in ("code", "cause"):
        return has_meaning(partial(parse_code, coding="icd10"), label) or bool(codes_of_site(label))
    return has_meaning(_PARSERS[key], label) and not (key == "sex" and label.isdecimal())


def _stars(name: str) -> Iterator[tuple[str, str]]:
    """Give each way to write a column's name with a star, and what the star then stands for."""
    edges = list(_EDGE.finditer(name))
    for start in (0, *(edge.end() for edge in edges)):
        for end in (len(name), *(edge.start() for edge in edges)):
            around = re.sub(r"100[ ,.]?000", "", name[:start] + name[end:])
            if start < end and not re.search(r"[\d*]", around):
                yield f"{name[:start]}{STAR}{name[end:]}", name[start:end]


def _is_convincing(star: str, keys: tuple[str, ...], group: Group) -> bool:
    """Tell whether the labels vary as a key's do, or stand in rows of their own, or are a year."""
    varies = [len({parts[key] for parts in group.values()}) > 1 for key in keys]
    has_rows = BETWEEN_ROWS in next(iter(group))
    return all(varies) or (has_rows and any(varies)) or (star == STAR and keys == ("year",))


def _holds_something_else(draft: Draft, name: str) -> bool:
    """Tell whether a column is a total, a rate, a limit or the number of a label."""
    if is_total(name) or vocabulary.names_a_rate(name) or mentions(name, vocabulary.LIMIT):
        return True
    said = vocabulary.NUMBER | vocabulary.ANY_MEASURE | vocabulary.KEYS["code"]
    is_fraction = draft.request.is_of_people and draft.has_fractions([name])
    return vocabulary.says_only(name, said) or is_fraction or draft.repeats_a_key(name)


def _is_read(draft: Draft, name: str, label: str, keys: list[str]) -> bool:
    """Ask about a column whose header is not understood, and note the meaning of its label."""
    if keys in (["code"], ["cause"]):  # It is settled with the other sites.
        return True
    if draft.request.kind == "survival":  # No figure is part of another.
        draft.remarks.append(f'The column "{name}" is not understood, and is not read.')
        return False
    if len(keys) > 1:
        draft.asker.insist(f'The column "{name}" of {draft.name} is not understood. Leave it out?')
        return False
    meaning = draft.asker.text(
        f'Which {keys[0]} is the column "{name}" of {draft.name} for? Give it as in the other '
        "columns, or `unknown`, or nothing if the column holds something else.",
        lambda answer: not answer or has_meaning(_PARSERS[keys[0]], answer),
    )
    if meaning:
        draft.label(keys[0], label, meaning)
    return bool(meaning)
