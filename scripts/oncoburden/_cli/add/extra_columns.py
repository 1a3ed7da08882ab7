"""The columns that tell rows apart and have no role: rows to choose, or parts to add up."""

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.samples import NUMBER
from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._sources.sums import is_of_places, total_among
from oncoburden._sources.words import folded, is_total, mentions

_NOTHING = ("", "null", "na", ".")
# A column that is filled in fewer rows than this marks a few of them, as maternal deaths are.
_FEW_FLAGGED = 0.1
# More repeats than this are no slips of coding, but a table given twice or a lost column.
_FEW_REPEATS = 0.01
_MOST_CHOICES = 30


def settle_extra_columns(draft: Draft) -> None:
    """Afterwards each cell has one row, or its rows are to be added up."""
    for name in draft.free_columns:
        _select_the_measure(draft, name)
    if not draft.values:
        return
    by_size = sorted(draft.free_columns, key=lambda name: draft.rows[name].nunique())
    for name in by_size:
        if _splits(draft, name):
            _settle_by_evidence(draft, name)
    for name in by_size:
        if name in draft.free_columns and _splits(draft, name):
            _ask_about(draft, name)
    _settle_repeats(draft)


def _select_the_measure(draft: Draft, name: str) -> None:
    """Of a column such as Type, with Incidence and Mortality, or Number and Rate."""
    labels, kind = draft.distinct(name), draft.request.kind
    if not 0 < len(labels) <= _MOST_CHOICES or draft.rows[name].str.fullmatch(NUMBER).any():
        return
    kept = [
        label
        for label in labels
        if not mentions(label, vocabulary.STANDARDISED)
        or mentions(label, vocabulary.NOT_STANDARDISED)
    ]
    if kind not in ("survival", "death_rates"):
        rates = [label for label in kept if mentions(label, vocabulary.RATE)]
        is_unit = any(
            mentions(label, vocabulary.NUMBER | vocabulary.MEASURES[kind])
            for label in set(kept) - set(rates)
        )
        kept = [label for label in kept if label not in rates] if is_unit else kept
    rivals = [said for own, said in vocabulary.MEASURES.items() if own != kind]
    wanted = [label for label in kept if mentions(label, vocabulary.MEASURES[kind])]
    others = [
        label
        for label in kept
        if label not in wanted and any(mentions(label, said) for said in rivals)
    ]
    if others and others == labels and draft.request.is_of_counts:
        raise InputError(
            f'{draft.name}: its column "{name}" has {listed(labels)}, and no {kind}. '
            "Check the value of --as."
        )
    kept = wanted if wanted and others else kept
    if kept and kept != labels:
        draft.select(name, kept)


def _splits(draft: Draft, name: str) -> bool:
    """Whether a column tells apart any rows that the others do not."""
    identity = draft.identity()
    distinct = draft.rows[[*identity, name]].drop_duplicates()
    return bool(distinct.duplicated(identity).any()) if identity else len(distinct) > 1


def _settle_by_evidence(draft: Draft, name: str) -> None:
    column, identity = draft.rows[name], draft.identity()
    cell = (
        draft.rows.groupby(identity).ngroup().to_numpy()
        if identity
        else column.map(len).to_numpy() * 0
    )
    total = (
        total_among(column, cell, draft.amounts()) if column.nunique() <= len(column) / 2 else None
    )
    is_flag = column.map(folded).isin(_NOTHING).mean() > 1 - _FEW_FLAGGED
    if total is not None and sum(map(is_total, draft.distinct(name))) <= 1:
        draft.select(name, [total])
        draft.remarks.append(f'Of the column "{name}", only its total "{total}" is read.')
    elif (is_of_places(name) or is_flag) and _can_add(draft):
        _sum_over(draft, name)


def _can_add(draft: Draft) -> bool:
    return draft.request.kind in ("cases", "deaths", "population")


def _sum_over(draft: Draft, name: str) -> None:
    draft.settings.setdefault("sum_over", []).append(name)
    draft.spoken_for.add(name)


def _ask_about(draft: Draft, name: str) -> None:
    labels = draft.rows[name].unique().tolist()
    if len(labels) > _MOST_CHOICES and draft.rows[name].str.contains(r"\d[.,]\d").any():
        return
    choices = [f'read only "{label}"' for label in labels[:_MOST_CHOICES]]
    choices += ["add them all up, as they are parts of one whole"] * _can_add(draft)
    answer = draft.asker.choose(
        f'Rows of {draft.name} differ in the column "{name}". What should be done?', choices
    )
    if answer < len(labels[:_MOST_CHOICES]):
        draft.select(name, [labels[answer]])
    else:
        _sum_over(draft, name)


def _settle_repeats(draft: Draft) -> None:
    identity = draft.identity()
    if not identity or not _can_add(draft):
        return
    keys = draft.rows[identity].apply(lambda column: column.str.upper())
    repeats = keys.duplicated().to_numpy()
    if not repeats.any():
        return
    first = f"row {draft.rows.index[repeats][0]} of {draft.rows[repeats].iloc[0, -1]}"
    # A list of the combinations that occur may give one twice. A full table does not.
    is_slip = repeats.mean() < _FEW_REPEATS and draft.settings.get("sum_over")
    question = (
        f"{repeats.sum():,} rows repeat an earlier one, the first in {first}. What should be done?"
    )
    if is_slip or not draft.asker.choose(question, ["add them up", "stop, so that I can look"]):
        draft.settings["add_repeats"] = True
        draft.remarks.append(
            f"{repeats.sum():,} rows repeat an earlier one, such as {first}. They are added up."
        )
    else:
        raise InputError(f"nothing was written. Look at {first}.")
