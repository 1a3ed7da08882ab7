"""Which columns hold the numbers: one of a long table, many of a wide one, or none of records."""

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.measures import is_not_relative, is_standardised
from oncoburden._cli.add.persons import columns_of_counts, describe_records
from oncoburden._cli.add.vocabulary import MEASURES, NUMERAL, names_a_rate
from oncoburden._cli.add.wide_tables import take_wide_group, wide_groups
from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._sources.sums import is_of_places
from oncoburden._sources.words import mentions

_CELLS_TRIED = 5000


def find_value_columns(draft: Draft) -> None:
    """Give the numbers their column, with any rates or person-years that stand beside them."""
    numeric = [name for name in draft.free_columns if _is_numeric(draft, name)]
    if groups := wide_groups(draft, numeric):
        names, chosen = list(groups), _chosen(draft, list(groups))
        take_wide_group(draft, chosen, groups[chosen], numeric)
        draft.spoken_for |= {column for group in groups.values() for column in group}
    else:
        names = [name for name in numeric if _has_numbers(draft, name) and not is_of_places(name)]
        counts = columns_of_counts(draft, names) if draft.request.is_of_counts else names
        if counts is None:
            describe_records(draft)
            return
        chosen = _chosen(draft, counts)
        draft.values = [chosen]
    draft.columns[draft.request.role] = chosen
    _take_denominators(draft, [name for name in names if name != chosen])


def _is_numeric(draft: Draft, name: str) -> bool:
    """Tell whether a column has more numbers than words, or only marks."""
    cells = draft.rows[name].iloc[:: len(draft.rows) // _CELLS_TRIED + 1]
    texts = (~vocabulary.is_number_or_mark(cells)).sum()
    return bool(not texts or cells.str.fullmatch(NUMERAL).sum() > texts)


def _has_numbers(draft: Draft, name: str) -> bool:
    return bool(draft.rows[name].str.fullmatch(NUMERAL).any())


def _chosen(draft: Draft, names: list[str]) -> str:
    """Take the column, or set of columns, that its name shows to hold what is wanted."""
    request = draft.request
    if not names:
        raise InputError(
            f"{draft.name}: no column of numbers was found among {listed(draft.sample.columns)}."
        )
    usable = [name for name in names if not _is_of_no_use(request.kind, name)]
    named = [name for name in usable if mentions(name, MEASURES[request.kind])]
    rivals = vocabulary.other_measures(request.kind)
    neutral = [name for name in usable if name not in named and not mentions(name, rivals)]
    rates = [name for name in named + neutral if names_a_rate(name)]
    if request.is_of_people:
        named, neutral = ([name for name in own if name not in rates] for own in (named, neutral))
    elif request.kind == "death_rates":
        named = named or rates
    choices = (
        named
        or [name for name in neutral if name == "*" or mentions(name, vocabulary.NUMBER)]
        or [name for name in neutral if not draft.repeats_a_key(name)]
        or (rates if request.is_of_counts else [])
        or (neutral if len(names) == 1 else [])
    )
    if not choices:
        raise InputError(
            f"{draft.name}: no column seems to hold {request.noun}, among {listed(names)}. "
            "Check the value of --as."
        )
    return draft.asker.pick(f"Which column of {draft.name} holds the {request.noun}?", choices)


def _is_of_no_use(kind: str, name: str) -> bool:
    """Tell whether a column is named as a limit, or as a figure that cannot stand for `kind`."""
    if mentions(name, vocabulary.LIMIT | vocabulary.PROBABILITY):
        return True
    return is_not_relative(name) if kind == "survival" else is_standardised(name)


def _take_denominators(draft: Draft, others: list[str]) -> None:
    """Take the one column of person-years, of rates, or of patients, if there is just one."""
    kind = draft.request.kind
    others = [name for name in others if not _is_of_no_use(kind, name)]
    found: dict[str, list[str]] = {}
    if kind == "survival":
        found["cases"] = [n for n in others if mentions(n, MEASURES["cases"] | {"n", "patients"})]
    elif draft.request.is_of_counts:
        rates = [name for name in others if names_a_rate(name)]
        people = [name for name in others if mentions(name, MEASURES["population"])]
        found["person_years"] = [
            name for name in people if not _is_scaled(name) and name not in rates
        ]
        rival = MEASURES["deaths" if kind == "cases" else "cases"]
        found["rate"] = [
            name for name in rates if _is_per_100000(name) and not mentions(name, rival)
        ]
    for role, names in found.items():
        if len(names) == 1:
            draft.columns[role] = names[0]
            return


def _is_scaled(name: str) -> bool:
    """Tell whether a column of people is in thousands, which a table of counts cannot take."""
    return vocabulary.scale_in(name) is not None


def _is_per_100000(name: str) -> bool:
    """Tell a rate from a share, and from one in another unit. Most rates name no unit."""
    is_a_share = "%" in name or mentions(name, vocabulary.SHARE)
    return not is_a_share and vocabulary.rate_unit(name) in (None, 100_000)
