"""What a table's labels of sexes, ages, years and sites mean, where the reader cannot tell."""

import re
from collections.abc import Callable
from functools import partial

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.key_columns import reads
from oncoburden._cli.add.sites import codes_of_site, sites_by_cause
from oncoburden._cli.terminal import listed
from oncoburden._core.grid import AGE_WIDTH
from oncoburden._settings.layout import IGNORE
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.words import is_total, mentions

_OF_ONE_SEX = {"male": r"(?i).*\b(?:C61|185)", "female": r"(?i).*\b(?:C5[346]|18[023])"}
_SEXES = ["male", "female", "both", "unknown"]
_FEWEST_GROUPS, _MOST_GROUPS = 14, 19
_AGE_NUMBERS = {
    "single_years": "single years of age",
    "first_ages": "the first age of each group",
    "group_numbers": "the numbers of five-year groups, 1 for 0-4, with 19 for unknown",
}


def find_meanings(draft: Draft) -> None:
    """Give every label that the reader would not know its meaning, or have it left out."""
    _sexes(draft)
    _age_numbers(draft)
    for key, parse in (("age", labels.parse_age), ("year", labels.parse_period)):
        # Records have dates and a code for unknown ages, which their reader knows.
        if draft.values:
            _ask_for_unknown(draft, key, parse)
    if draft.request.kind == "survival":
        if sites := sites_by_cause(draft.labels_of("cause")):
            draft.settings["sites"] = sites
    elif draft.request.is_of_counts:
        _codes(draft)


def _sexes(draft: Draft) -> None:
    own = draft.labels_of("sex")
    unknown = [label for label in own if not reads(partial(labels.parse_sex, beside=own), label)]
    if (
        "sex" in draft.columns
        and (draft.rows[draft.columns["sex"]] == "").any()
        and not draft.values
    ):
        draft.label("sex", "", "unknown")
    shown = _sexes_by_site(draft)
    # Beside 0, a 1 is as often female as male.
    doubtful = [*unknown, *["1"] * ("0" in own and "1" in own and "2" not in own)]
    doubtful += [s for s in shown if s not in doubtful and labels.parse_sex(s, own) != shown[s]]
    for label in doubtful:
        meaning = shown.get(label) or ("both" if _is_the_sum(draft, label) else None)
        if meaning:
            draft.remarks.append(f'Sex "{label}" is read as {meaning}, as its counts show.')
        question = f'What does the sex "{label}" of {draft.name} mean?'
        draft.label("sex", label, meaning or draft.asker.pick(question, _SEXES))


def _sexes_by_site(draft: Draft) -> dict[str, str]:
    """The two labels that have nearly all cancers of the prostate, and of the womb and ovary."""
    if not {"sex", "code"} <= draft.columns.keys():
        return {}
    sex, code = (draft.rows[draft.columns[key]] for key in ("sex", "code"))
    has = {}
    for meaning, pattern in _OF_ONE_SEX.items():
        is_own = code.isin([c for c in code.unique() if re.match(pattern, c) and "-" not in c])
        sums = draft.amounts()[is_own.to_numpy()].groupby(sex[is_own].to_numpy()).sum()
        has[meaning] = set(sums.index[sums > 0.1 * sums.max()])
    own = {
        meaning: has[meaning] - has[other]
        for meaning, other in (("male", "female"), ("female", "male"))
    }
    if all(len(found) == 1 for found in own.values()):
        return {found.pop(): meaning for meaning, found in own.items()}
    return {}


def _is_the_sum(draft: Draft, label: str) -> bool:
    if "sex" not in draft.columns or len(draft.labels_of("sex")) < 3:
        return False
    is_own = (draft.rows[draft.columns["sex"]] == label).to_numpy()
    own, others = (draft.amounts()[which].sum() for which in (is_own, ~is_own))
    return bool(own and abs(own - others) < 0.01 * own)


def _age_numbers(draft: Draft) -> None:
    own = draft.labels_of("age")
    lone = sorted(int(float(label)) for label in own if re.fullmatch(labels.LONE_NUMBER, label))
    closed = [
        label for label in own if re.search(r"\d\D+\d", label) and reads(labels.parse_age, label)
    ]
    if not lone or not draft.values or draft.request.kind == "survival":
        return
    for code in (label for label in own if re.fullmatch(r"999(\.0)?", label)):
        draft.label("age", code, "unknown")
        lone.remove(999)
    if not lone or (closed and not any(re.fullmatch(labels.LONE_NUMBER, c) for c in closed)):
        return
    if len(lone) > 2 and all(age % AGE_WIDTH == 0 or age == 1 for age in lone):
        meaning = "first_ages"
    elif lone[-1] > _MOST_GROUPS + 2 and len(lone) > _MOST_GROUPS + 2:
        meaning = "single_years"
    elif (
        lone == list(range(1, len(lone) + 1)) and len(lone) >= _FEWEST_GROUPS and _are_groups(draft)
    ):
        meaning = "group_numbers"
    else:
        choice = draft.asker.choose(
            f"What are the ages {listed(lone, 5)} of {draft.name}?", list(_AGE_NUMBERS.values())
        )
        meaning = list(_AGE_NUMBERS)[choice]
    # To a table of population or death rates, a lone number is a first age already.
    if draft.request.is_of_counts or meaning == "group_numbers":
        draft.settings["age_numbers"] = meaning


def _are_groups(draft: Draft) -> bool:
    """Counts may be of children by single years, but a population must reach old age."""
    return not draft.request.is_of_counts or mentions(
        draft.columns.get("age", ""), vocabulary.GROUP
    )


def _ask_for_unknown(draft: Draft, key: str, parse: Callable[[str], object]) -> None:
    unknown = [
        label for label in draft.labels_of(key) if not reads(parse, draft.meaning(key, label))
    ]
    for label in (label for label in unknown if is_total(label)):
        draft.label(key, label, IGNORE)
    unknown = [label for label in unknown if not is_total(label)]
    example = {"age": "0-4, 85+, all or unknown", "year": "2019 or 2015-2019"}[key]
    for position, label in enumerate(unknown):
        later = [f'"{other}"' for other in unknown[position + 1 :]]
        question = (
            f'What does the {key} "{label}" of {draft.name} mean? Give it as {example}, or '
            f"`ignore` to leave its rows out.{f' Then come {listed(later, 100)}.' if later else ''}"
        )
        while (answer := draft.asker.text(question)) != IGNORE and not reads(parse, answer):
            pass
        draft.label(key, label, answer)


def _codes(draft: Draft) -> None:
    own = draft.labels_of("code")
    beside = [label for label in own if "_" in label][:1]
    unknown = {
        coding: [
            label
            for label in own
            if not reads(partial(parse_code, coding=coding, beside=beside), label)
        ]
        for coding in ("icd10", "icd9")
    }
    coding = min(unknown, key=lambda name: len(unknown[name]))
    if coding != "icd10":
        draft.settings["coding"] = coding
    if "code" in draft.columns and (draft.rows[draft.columns["code"]] == "").any():
        draft.label("code", "", IGNORE)
    taken, left_out = set(own), []
    for label in unknown[coding]:
        names = [label, *_names_beside(draft, label)] if coding == "icd10" else []
        codes = next(filter(None, map(codes_of_site, names)), None)
        # `All` or `Total` may be all causes, all cancers or only those that are shown.
        if (
            codes is None
            or codes in taken
            or (not re.search(r"\W|[^\x00-\x7f]", label) and is_total(label))
        ):
            codes = None if is_total(label) else _asked_codes(draft, label)
            left_out += [label] * (codes is None and not is_total(label))
        draft.label("code", label, codes or IGNORE)
        taken.add(codes or "")
    if taken - {*own, ""}:
        draft.remarks.append(
            "The file names some sites without their codes. The codes under labels.code are "
            "inferred from the names: compare them with the publisher's definitions."
        )
    if left_out:
        draft.remarks.append(
            "These sites are not known, and are left out until labels.code gives their codes: "
            f"{listed(left_out, 100)}."
        )


def _names_beside(draft: Draft, label: str) -> list[str]:
    """What other columns call the rows of one code, if they call them all the same."""
    if "code" not in draft.columns:
        return []
    own = draft.rows[draft.rows[draft.columns["code"]] == label]
    return [
        own[name].iloc[0]
        for name in draft.free_columns
        if own[name].nunique() == 1 and not is_total(own[name].iloc[0])
    ]


def _asked_codes(draft: Draft, label: str) -> str | None:
    """Leaving a site out gives no wrong number, and `check` names it, so --yes goes on."""
    if not draft.asker.may_ask:
        return None
    return (
        draft.asker.text(
            f'Which ICD codes is "{label}"? Give them as C33-C34, or nothing to leave it out.'
        )
        or None
    )
