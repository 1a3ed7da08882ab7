"""What a table's labels of sexes mean, where the reader cannot tell or would be wrong."""

import re
from functools import partial

from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.sites import codes_of_site
from oncoburden._cli.add.vocabulary import has_meaning
from oncoburden._sources.labels import parse_sex

_MEANINGS = ["male", "female", "both", "unknown"]
# The prostate, and the womb and ovary, in ICD-10 and ICD-9.
_OF_ONE_SEX = {"male": r"(?i)\bC61|^185", "female": r"(?i)\bC5[346]|^18[023]"}
# A label with fewer of such cancers than this, beside the one with most, has them by mistake.
_MISCODED = 0.1
_ROUNDING = _RARE = 0.01


def settle_sexes(draft: Draft) -> None:
    """Give each doubtful label its meaning, from the counts if they show it or else by asking."""
    if "sex" not in draft.columns:
        return
    own = draft.labels_of("sex")
    if not draft.values and (draft.rows[draft.columns["sex"]] == "").any():
        draft.label("sex", "", "unknown")
    usual = {
        label: parse_sex(label, own)
        for label in own
        if has_meaning(partial(parse_sex, beside=own), label)
    }
    if {"0", "1"} <= set(own) and "2" not in own:  # Beside 0, a 1 is as often female as male.
        del usual["1"]
    shown = _by_site(draft)
    for label in own:
        if label in usual and shown.get(label, usual[label]) == usual[label]:
            continue
        if meaning := shown.get(label) or _by_size(draft, label, usual | shown):
            draft.remarks.append(f'Sex "{label}" is read as {meaning}, as its counts show.')
        question = f'What does the sex "{label}" of {draft.name} mean?'
        draft.label("sex", label, meaning or draft.asker.pick(question, _MEANINGS))


def _by_site(draft: Draft) -> dict[str, str]:
    """Find the two labels that have nearly all cancers of the prostate, and of womb and ovary."""
    if "code" not in draft.columns:
        return {}
    sex, code = (draft.rows[draft.columns[key]] for key in ("sex", "code"))
    codes = {label: codes_of_site(label) or label for label in draft.labels_of("code")}
    amounts, has = draft.amounts(), {}
    for meaning, pattern in _OF_ONE_SEX.items():
        sites = [
            label for label, own in codes.items() if re.search(pattern, own) and "-" not in own
        ]
        is_own = code.isin(sites).to_numpy()
        sums = amounts[is_own].groupby(sex[is_own].to_numpy()).sum()
        has[meaning] = set(sums.index[sums > _MISCODED * sums.max()])
    males, females = has["male"] - has["female"], has["female"] - has["male"]
    return {males.pop(): "male", females.pop(): "female"} if len(males) == len(females) == 1 else {}


def _by_size(draft: Draft, label: str, known: dict[str, str]) -> str | None:
    """Tell both sexes by being the sum of the two, and an unknown sex by being rare beside them."""
    sums = draft.amounts_by("sex")
    of_a_sex = [own for own, meaning in known.items() if meaning in ("male", "female")]
    if len(of_a_sex) != 2 or not draft.request.is_of_people:
        return None
    both = sums[of_a_sex].sum()
    if abs(sums[label] - both) < _ROUNDING * both:
        return "both"
    return "unknown" if sums[label] < _RARE * both else None
