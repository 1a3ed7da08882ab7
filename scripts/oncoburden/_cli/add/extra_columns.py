"""The columns that tell rows apart and have no role: rows to choose, or parts to add up."""

import numpy as np

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.samples import FILE
from oncoburden._cli.add.subtotals import Parts
from oncoburden._cli.terminal import listed
from oncoburden._sources.sums import is_of_places, total_among
from oncoburden._sources.words import folded, is_total

# A column that marks fewer rows than this, and fewer counts, is a flag, as for maternal deaths.
_FEW_FLAGGED_ROWS, _FEW_FLAGGED_COUNTS = 0.1, 0.01
# More repeats than this are no slips of coding, but a table given twice or a lost column.
_FEW_REPEATS = 0.01
_MOST_CHOICES = 30
_ADD_UP = "add them all up, as they are parts of one whole"


def settle_extra_columns(draft: Draft) -> None:
    """Choose or add up the rows, until each cell has one number."""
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


def _cell_numbers(draft: Draft) -> np.ndarray:
    """Number the rows so that those of one cell share a number."""
    identity = draft.identity()
    if not identity:
        return np.zeros(len(draft.rows), dtype=int)
    return draft.rows.groupby(identity).ngroup().to_numpy()


def _splits(draft: Draft, name: str) -> bool:
    """Tell whether a column tells apart any rows that the others do not."""
    identity = draft.identity()
    distinct = draft.rows[[*identity, name]].drop_duplicates()
    return bool(distinct.duplicated(identity).any()) if identity else len(distinct) > 1


def _settle_by_evidence(draft: Draft, name: str) -> None:
    """Read a column's total alone, or add up its places or flags. Leave any other open."""
    labels, can_add = draft.distinct(name), draft.request.is_of_people
    if 2 * len(labels) > len(draft.rows) or sum(map(is_total, labels)) > 1:
        return
    total = total_among(draft.rows[name], _cell_numbers(draft), draft.amounts())
    if total is not None:
        if is_total(total) or _is_the_sum(draft, name, total):
            draft.select(name, [total])
            draft.remarks.append(f'Of the column "{name}", only its total "{total}" is read.')
    elif draft.request.kind == "population" and _repeats_the_numbers(draft, name):
        draft.select(name, [fullest := str(draft.rows[name].value_counts().idxmax())])
        draft.remarks.append(f'Each value of "{name}" has the same people. "{fullest}" is read.')
    elif can_add and (is_of_places(name) or _is_a_flag(draft, name)):
        _add_up(draft, name)


def _repeats_the_numbers(draft: Draft, name: str) -> bool:
    """Tell whether a population is merely given again for each value, as for each site."""
    is_the_same = draft.amounts().groupby(_cell_numbers(draft)).nunique() <= 1
    return bool(is_the_same.all()) and not is_of_places(name)


def _is_a_flag(draft: Draft, name: str) -> bool:
    """Tell whether a column only marks a few rows, which hold a very small part of the counts."""
    column, amounts = draft.rows[name], draft.amounts()
    marks = [own for own in draft.distinct(name) if folded(own) not in vocabulary.MISSING]
    is_marked = column.isin(marks).to_numpy()
    are_few = amounts[is_marked].sum() < _FEW_FLAGGED_COUNTS * amounts.sum()
    return bool(is_marked.mean() < _FEW_FLAGGED_ROWS and are_few)


def _is_the_sum(draft: Draft, name: str, label: str) -> bool:
    """Tell whether a label is the sum of all the others, of which two are too few to be sure."""
    parts = Parts(draft.rows[name], _cell_numbers(draft), draft.amounts())
    others = [other for other in parts.labels if other != label]
    return len(others) > 2 and parts.add_up([label], others)


def _add_up(draft: Draft, name: str) -> None:
    """Add up a column's values, without those that are sums of others."""
    parts = Parts(draft.rows[name], _cell_numbers(draft), draft.amounts())
    sums = parts.sums_by_code()
    if not sums and (sums := parts.sums_by_position()):
        question = (
            f'In the column "{name}" of {draft.name}, these are as large as some others together: '
            f"{listed(sums)}. What are they?"
        )
        if draft.asker.choose(question, ["sums, to be left out", "parts like the others"]):
            sums = []
    labels = [label for label in parts.labels if label not in sums]
    if sums:
        draft.select(name, labels)
        draft.remarks.append(f'Of the column "{name}", these sums are not read: {listed(sums)}.')
    draft.list_under("sum_over", name)
    shown = listed(f'"{label}"' for label in labels)
    draft.remarks.append(f'These values of "{name}" are taken as parts of one whole: {shown}.')


def _ask_about(draft: Draft, name: str) -> None:
    labels = draft.rows[name].unique().tolist()
    if len(labels) > _MOST_CHOICES and draft.has_fractions([name]):
        return
    choices = {f'read only "{label}"': label for label in labels[:_MOST_CHOICES]}
    question = f'Rows of {draft.name} differ in the column "{name}". What should be done?'
    answer = draft.asker.pick(question, [*choices, *[_ADD_UP] * draft.request.is_of_people])
    if answer != _ADD_UP:
        draft.select(name, [choices[answer]])
        return
    if total_among(draft.rows[name], _cell_numbers(draft), draft.amounts()) is not None:
        # The reader adds up what looks like a total only if `rows` lists it.
        draft.select(name, [label for label in labels if not is_total(label)])
    _add_up(draft, name)


def _settle_repeats(draft: Draft) -> None:
    identity = draft.identity()
    if not identity or not draft.request.is_of_people:
        return
    keys = draft.rows[identity].apply(lambda column: column.str.upper())
    repeats = draft.rows[keys.duplicated().to_numpy()]
    if repeats.empty:
        return
    found = (
        f"{len(repeats):,} rows have the labels of an earlier one, such as row {repeats.index[0]} "
        f"of {repeats[FILE].iloc[0]}."
    )
    # A list of the combinations that occur may give one twice. A full table does not.
    if len(repeats) >= _FEW_REPEATS * len(draft.rows) or "sum_over" not in draft.settings:
        draft.asker.insist(f"{found} Are they parts of one whole, to be added up?")
    draft.settings["add_repeats"] = True
    draft.remarks.append(f"{found} They are added up.")
