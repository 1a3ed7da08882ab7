"""Making sure that the numbers which are read are what --as asks for."""

import re
from pathlib import Path

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.sites import codes_of_site
from oncoburden._cli.add.vocabulary import MEASURES, NUMERAL, names_a_rate
from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._sources import words
from oncoburden._sources.words import folded, is_total, mentions

_MOST_MEASURES = 30
_RIVAL = {"cases": "deaths", "deaths": "cases"}
_REVISION = re.compile(r"(?:icd|cie|cid|cim)[- ]?(\d\d?)")


def select_measure(draft: Draft) -> None:
    """Choose the rows of columns such as Type, with Incidence and Mortality, or Number and Rate."""
    for name in draft.free_columns:
        labels = draft.distinct(name)
        if 1 < len(labels) <= _MOST_MEASURES and not any(re.fullmatch(NUMERAL, x) for x in labels):
            kept = _of_one_revision(labels) or _of_the_measure(draft, labels)
            if kept != labels:
                draft.select(name, kept)
                others = listed(label for label in labels if label not in kept)
                draft.remarks.append(f'Of the column "{name}", these are not read: {others}.')


def confirm_measure(draft: Draft) -> None:
    """Stop or ask if the file says that its numbers are something else."""
    kind, captions = draft.request.kind, draft.captions()
    if draft.request.is_of_counts and draft.values:
        # The file's own words come before its name.
        for text in (captions, Path(draft.name).name):
            if mentions(text, MEASURES[kind]):
                break
            if mentions(text, MEASURES[_RIVAL[kind]]):
                draft.asker.insist(f"{draft.name} speaks of {_RIVAL[kind]}. Does it hold {kind}?")
                break
    elif kind == "death_rates":
        _refuse_sites(draft)
        if mentions(captions, vocabulary.PROBABILITY) and not mentions(captions, MEASURES[kind]):
            draft.asker.insist(
                f"{draft.name} speaks of probabilities or expectancies. Does it hold death rates?"
            )
    elif kind == "survival" and is_not_relative(captions):
        draft.asker.insist(f"{draft.name} speaks of observed survival. Is it relative or net?")


def is_not_relative(text: str) -> bool:
    """Tell whether a text speaks of survival that counts deaths from all causes."""
    return mentions(text, vocabulary.OBSERVED) and not mentions(text, vocabulary.RELATIVE)


def is_standardised(text: str) -> bool:
    """Tell whether a text speaks of figures that are standardised for age."""
    is_denied = mentions(text, vocabulary.NOT_STANDARDISED)
    return mentions(text, vocabulary.STANDARDISED) and not is_denied


def _of_one_revision(labels: list[str]) -> list[str]:
    """Keep ICD-10 of a column that names revisions, as a source has one coding."""
    revisions = {label: _REVISION.fullmatch(folded(label)) for label in labels}
    if not all(revisions.values()):
        return []
    return [label for label, found in revisions.items() if found and found[1] == "10"]


def _of_the_measure(draft: Draft, labels: list[str]) -> list[str]:
    """Narrow the labels down by each sign in turn, as long as any are left."""
    kind = draft.request.kind
    kept = [label for label in labels if not is_standardised(label)] or labels
    if kind == "survival":
        relative = [label for label in kept if mentions(label, vocabulary.RELATIVE)]
        kept = relative if relative and any(map(is_not_relative, kept)) else kept
    elif draft.request.is_of_people:
        numbers = [label for label in kept if not names_a_rate(label)]
        if any(mentions(label, vocabulary.NUMBER | MEASURES[kind]) for label in numbers):
            kept = numbers
    wanted = [label for label in kept if mentions(label, MEASURES[kind])]
    others = [label for label in kept if label not in wanted]
    has_rivals = any(mentions(label, vocabulary.other_measures(kind)) for label in others)
    return wanted if wanted and has_rivals else kept


def _refuse_sites(draft: Draft) -> None:
    """Stop at death rates from cancers, where those from all causes are meant."""
    for name in draft.free_columns:
        labels = draft.distinct(name)[: _MOST_MEASURES**2]
        sites = [own for own in labels if re.search(r"\bC\d\d", own) or codes_of_site(own)]
        sites = [own for own in sites if not is_total(own)]
        if sites and not any(folded(own) in words.ALL_CAUSES | words.TOTAL for own in labels):
            raise InputError(
                f"{draft.name} has rates of {listed(sites, 3)}, but --as death_rates is for deaths "
                "from all causes. Add a population, and then this file with --as deaths."
            )
