"""Which columns hold the numbers: one of a long table, many of a wide one, or none of records."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.key_columns import reads
from oncoburden._cli.add.samples import NUMBER
from oncoburden._cli.add.sites import codes_of_site
from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.header_labels import split_header
from oncoburden._sources.header_rows import BETWEEN_ROWS
from oncoburden._sources.sums import is_of_places
from oncoburden._sources.words import is_total, mentions

Group = dict[str, dict[str, str]]
"""By column that a name with a star takes, its label for each key in the header."""

_EDGE = re.compile(r" \| |[\s_.:,(-]+|(?<=[a-z])(?=[A-Z\d])")
_MORPHOLOGY = r"(?:M-?)?[89]\d{3}(?:/?\d)?"
_RECORDS = "none: each row is one person"


def find_value_columns(draft: Draft) -> None:
    """Give the numbers their column, with any rates or person-years that stand beside them."""
    numeric = [name for name in draft.free_columns if _is_numeric(draft, name)]
    if groups := _wide_groups(draft, numeric):
        name = _chosen(draft, list(groups))
        _take_wide(draft, name, groups[name], numeric)
        draft.spoken_for |= {column for group in groups.values() for column in group}
        others = [other for other in groups if other != name]
    else:
        numeric = [name for name in numeric if not is_of_places(name)]
        if draft.request.is_of_counts and _are_records(draft, numeric):
            return _take_records(draft)
        name = _chosen(draft, numeric)
        draft.values, others = [name], [other for other in numeric if other != name]
    draft.columns[draft.request.role] = name
    return _take_denominators(draft, others)


def has_fractions(draft: Draft, columns: list[str]) -> bool:
    """Whether most of the numbers are not whole, as rates are not."""
    cells = [cell for name in columns for cell in draft.distinct(name)[:200]]
    fractions = [re.fullmatch(r"\d+[.,](?!\d{3}$|0+$)\d+|0[.,]\d+", cell) for cell in cells]
    return 2 * sum(map(bool, fractions)) > len(cells)


def _is_numeric(draft: Draft, name: str) -> bool:
    cells = draft.rows[name].iloc[:: len(draft.rows) // 5000 + 1]
    is_number, is_text = cells.str.fullmatch(NUMBER), cells.str.contains(r"[^\W\d]{3}")
    is_text &= ~cells.str.casefold().isin(vocabulary.WITHHELD | vocabulary.MISSING)
    return not is_text.any() or bool(is_number.sum() > is_text.sum())


def _knows(key: str, label: str) -> bool:
    if key in ("code", "cause"):
        return reads(partial(parse_code, coding="icd10"), label) or bool(codes_of_site(label))
    parsers: dict[str, Callable[[str], object]] = {
        "year": labels.parse_period,
        "sex": labels.parse_sex,
        "age": labels.parse_age,
    }
    is_lone_sex = key == "sex" and label.isdecimal()
    return reads(parsers.get(key, labels.parse_years_since), label) and not is_lone_sex


def _stars(name: str) -> Iterator[tuple[str, str]]:
    """Each way to write a column's name with a star, and what the star then stands for."""
    edges = list(_EDGE.finditer(name))
    for start in (0, *(edge.end() for edge in edges)):
        for end in (len(name), *(edge.start() for edge in edges)):
            around = re.sub(r"100[ ,.]?000", "", name[:start] + name[end:])
            if start < end and not re.search(r"[\d*]", around):
                yield f"{name[:start]}*{name[end:]}", name[start:end]


def _wide_groups(draft: Draft, numeric: list[str]) -> dict[str, Group]:
    """By a name with a star, the sets of columns whose headers give keys that no column has."""
    lacking = [key for key in draft.request.keys if key not in draft.columns]
    found: dict[tuple[str, tuple[str, ...]], Group] = defaultdict(dict)
    for name in numeric if lacking else ():
        for star, text in _stars(name):
            for count in range(1, min(len(lacking), 3) + 1):
                for keys in combinations(lacking, count):
                    if parts := split_header(text, keys, _knows):
                        found[star, keys][name] = parts
    ranked = sorted(found, key=lambda way: (-len(found[way]), -len(way[1]), len(way[0])))
    groups: dict[str, Group] = {}
    for star, keys in ranked:
        group = found[star, keys]
        is_varied = all(len({parts[key] for parts in group.values()}) > 1 for key in keys)
        is_whole_header = BETWEEN_ROWS in next(iter(group)) and star == "*"
        is_new = not any(set(group) & set(other) for other in groups.values())
        is_one_year = keys == ("year",) and star == "*"
        if (
            is_new
            and star not in groups
            and (is_varied or is_one_year or (is_whole_header and len(group) > 1))
        ):
            groups[star] = group
    return groups


def _chosen(draft: Draft, names: list[str]) -> str:
    """Of the columns or sets of columns, the one that its name shows to hold what is wanted."""
    kind = draft.request.kind
    if not names:
        raise InputError(
            f"{draft.name}: no column of numbers was found among {listed(draft.sample.columns)}."
        )
    others = [said for own, said in vocabulary.MEASURES.items() if own != kind]
    unwanted = [vocabulary.LIMIT, vocabulary.STANDARDISED]
    unwanted += [] if kind in ("survival", "death_rates") else [vocabulary.RATE]
    possible = [name for name in names if not any(mentions(name, said) for said in unwanted)]
    named = [name for name in possible if mentions(name, vocabulary.MEASURES[kind])]
    if kind == "death_rates":
        named = named or [name for name in possible if mentions(name, vocabulary.RATE)]
    neutral = [name for name in possible if not any(mentions(name, said) for said in others)]
    plain = [name for name in neutral if name == "*" or mentions(name, vocabulary.NUMBER)]
    rates = [
        name
        for name in names
        if mentions(name, vocabulary.RATE) and not mentions(name, vocabulary.LIMIT)
    ]
    choices = named or plain or [n for n in neutral if not _is_a_label(draft, n)] or rates
    if not choices:
        raise InputError(
            f"{draft.name}: no column seems to hold {kind.replace('_', ' ')}, among "
            f"{listed(names)}. Check the value of --as."
        )
    return draft.asker.pick(
        f"Which column of {draft.name} holds the {kind.replace('_', ' ')}?", choices
    )


def _is_a_label(draft: Draft, name: str) -> bool:
    """Whether a column of numbers only repeats a key, as the serial number of a site does."""
    if name not in draft.rows:
        return False
    for key in draft.columns.values():
        pairs = len(draft.rows[[name, key]].drop_duplicates())
        if pairs == draft.rows[key].nunique() and 2 * pairs <= len(draft.rows):
            return True
    return False


def _take_wide(draft: Draft, star: str, group: Group, numeric: list[str]) -> None:
    keys = list(next(iter(group.values())))
    pattern = re.compile("(.+)".join(map(re.escape, star.split("*"))), re.IGNORECASE)
    for name in numeric:
        match = pattern.fullmatch(name)
        if name in group or not match or not draft.distinct(name):
            continue
        is_other = any(
            mentions(name, said) for said in (vocabulary.RATE, vocabulary.LIMIT, vocabulary.NUMBER)
        )
        is_other |= is_total(name) or _is_a_label(draft, name) or has_fractions(draft, [name])
        if is_of_places(name):
            draft.settings.setdefault("sum_over", []).append(name)
        elif not (is_other or len(keys) > 1) and (meaning := _asked_meaning(draft, name, keys[0])):
            draft.label(keys[0], match[1], meaning)
            group[name] = {keys[0]: match[1]}
        else:
            if not is_other and len(keys) > 1:
                draft.remarks.append(f'The column "{name}" is not understood, and is not read.')
            draft.settings.setdefault("skip_columns", []).append(name)
            draft.spoken_for.add(name)
    draft.values = list(group)
    draft.in_header = {key: [parts[key] for parts in group.values()] for key in keys}


def _asked_meaning(draft: Draft, name: str, key: str) -> str:
    return draft.asker.text(
        f'Which {key} is the column "{name}" of {draft.name} for? Give it as in the other '
        "columns, or `unknown`, or nothing if the column holds something else."
    )


def _are_records(draft: Draft, numeric: list[str]) -> bool:
    """Whether each row is one person: ages are single years, and no column is named as a count."""
    said = (vocabulary.MEASURES[draft.request.kind], vocabulary.NUMBER, vocabulary.RATE)
    serial = [n for n in numeric if draft.rows[n].is_unique and len(draft.rows) > 30]
    counts = [
        n for n in numeric if n not in serial and draft.distinct(n) and not _is_a_label(draft, n)
    ]
    if "code" not in draft.columns or "age" not in draft.columns:
        return False
    if any(
        mentions(name, each)
        for name in numeric
        for each in said
        if name in counts or ("age" in draft.columns and not _has_single_ages(draft))
    ):
        return False
    has_dates = "year" in draft.columns and any(
        len(y) > 6 and not reads(labels.parse_period, y) for y in draft.labels_of("year")[:20]
    )
    if has_dates or _morphology(draft):
        return True
    repeats = draft.rows.duplicated(draft.identity()).any()
    if not counts:
        return bool(repeats or not numeric or _has_single_ages(draft))
    if not (repeats and _has_single_ages(draft)):
        return False
    answer = draft.asker.pick(
        f"Which column of {draft.name} holds the counts?", [_RECORDS, *counts]
    )
    numeric[:] = [answer]
    return answer == _RECORDS


def _has_single_ages(draft: Draft) -> bool:
    own = draft.labels_of("age")
    return 2 * sum(bool(re.fullmatch(labels.LONE_NUMBER, label)) for label in own) > len(own)


def _morphology(draft: Draft) -> list[str]:
    return [
        name
        for name in draft.free_columns
        if mentions(name, vocabulary.MORPHOLOGY)
        and draft.rows[name].str.fullmatch(_MORPHOLOGY).mean() > 0.5
    ]


def _take_records(draft: Draft) -> None:
    if draft.request.kind == "cases":
        behaviours = [name for name in draft.free_columns if mentions(name, vocabulary.BEHAVIOUR)]
        for role, names in (("morphology", _morphology(draft)), ("behaviour", behaviours)):
            if names:
                draft.columns[role] = draft.asker.pick(f"Which column holds the {role}?", names)


def _take_denominators(draft: Draft, others: list[str]) -> None:
    kind = draft.request.kind
    others = [
        n
        for n in others
        if not (mentions(n, vocabulary.LIMIT) or mentions(n, vocabulary.STANDARDISED))
    ]
    roles = {"person_years": vocabulary.MEASURES["population"], "rate": vocabulary.RATE}
    if kind == "survival":
        roles = {"cases": vocabulary.MEASURES["cases"] | {"n", "patients"}}
    rival = vocabulary.MEASURES["deaths" if kind == "cases" else "cases"]
    for role, said in roles.items() if kind in ("cases", "deaths", "survival") else ():
        named = [name for name in others if mentions(name, said)]
        if role == "rate":
            named = [name for name in named if not mentions(name, rival)]
        if len(named) == 1:
            draft.columns[role] = named[0]
            return
