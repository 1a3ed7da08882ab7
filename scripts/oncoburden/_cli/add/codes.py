"""What a table's labels of sites and causes mean: their revision of the ICD, or their codes."""

from collections.abc import Callable
from functools import partial

from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.sites import codes_of_site, sites_by_cause
from oncoburden._cli.add.vocabulary import has_meaning
from oncoburden._cli.terminal import listed
from oncoburden._core import icd
from oncoburden._settings.layout import IGNORE
from oncoburden._sources import words
from oncoburden._sources.code_labels import parse_code

_CANCERS_OF_ICD9 = range(140, 209)
# ICD-9 has no such codes, whereas a list that merely numbers its causes does.
_NOT_OF_ICD9 = {166, 167, 168, 169, 177, 178}
# Even a list of all causes has this share of cancers.
_FEWEST_CANCERS = 0.04
_MOST = 0.6
_FEW_WITHOUT_A_CODE = 0.2
_NAMES_SHOWN = 100


def are_of_icd9(labels: list[str]) -> bool:
    """Tell the codes of ICD-9 from the numbers that a publisher gives to the causes of a list."""
    codes = [
        parse_code(own, "icd9") for own in labels if has_meaning(code_reader(labels, "icd9"), own)
    ]
    stems = [int(code[:3]) for code in codes if code[:3].isdecimal()]
    cancers = [stem for stem in stems if stem in _CANCERS_OF_ICD9]
    are_many = len(codes) > _MOST * len(labels) and len(cancers) > _FEWEST_CANCERS * len(codes)
    return are_many and not _NOT_OF_ICD9 & set(cancers) and max(cancers) > _CANCERS_OF_ICD9[9]


def code_reader(labels: list[str], coding: str) -> Callable[[str], str]:
    """Give the function with which the reader will read each of a column's labels."""
    return partial(parse_code, coding=coding, beside=[own for own in labels if "_" in own][:1])


def settle_codes(draft: Draft) -> None:
    """Give each label without codes the codes of its name, or have it left out."""
    if draft.request.kind == "survival":
        if sites := sites_by_cause(draft.labels_of("cause")):
            draft.settings["sites"] = sites
        return
    own = draft.labels_of("code")
    coding = "icd9" if own and are_of_icd9(own) else "icd10"
    if coding != "icd10":
        draft.settings["coding"] = coding
    _leave_out_blanks(draft)
    parse = code_reader(own, coding)
    # `All` or `Total` may be all causes, all cancers or only those that are shown.
    totals = [x for x in own if words.folded(x) in words.TOTAL and x != icd.ALL_CAUSES]
    for label in totals:
        draft.label("code", label, IGNORE)
    uncoded = [label for label in own if label not in totals and not has_meaning(parse, label)]
    taken = {parse(label) for label in own if label not in {*totals, *uncoded}}
    _infer_codes(draft, uncoded, taken, coding)


def _leave_out_blanks(draft: Draft) -> None:
    """Leave out the rows without a code, which are headings or sums if they are few."""
    if "code" not in draft.columns:
        return
    is_blank = draft.rows[draft.columns["code"]] == ""
    if is_blank.mean() > _FEW_WITHOUT_A_CODE:
        draft.asker.insist(f"{is_blank.sum():,} rows of {draft.name} have no site. Leave them out?")
    if is_blank.any():
        draft.label("code", "", IGNORE)
        draft.remarks.append(f"{is_blank.sum():,} rows without a cause or site are left out.")


def _infer_codes(draft: Draft, labels: list[str], taken: set[str], coding: str) -> None:
    """Give each label the codes of its name, unless another label has `taken` those."""
    inferred, left_out = [], []
    for label in labels:
        names = [label, *_names_beside(draft, label)] if coding == "icd10" else []
        codes = next(filter(None, map(codes_of_site, names)), None)
        if codes and codes not in taken:
            inferred.append(label)
        elif words.is_total(label):
            codes = None
        elif not (codes := _asked_codes(draft, label, coding)):
            left_out.append(label)
        draft.label("code", label, codes or IGNORE)
        taken = taken | {codes or IGNORE}
    if inferred:
        draft.remarks.append(
            "The file names some sites without their codes. The codes under labels.code are "
            "inferred from the names: compare them with the publisher's definitions."
        )
    if left_out:
        draft.remarks.append(
            "These sites are not known, and are left out until labels.code gives their codes: "
            f"{listed(left_out, _NAMES_SHOWN)}."
        )


def _names_beside(draft: Draft, label: str) -> list[str]:
    """List what other columns call the rows of one label, and no other rows."""
    if "code" not in draft.columns:
        return []
    is_own = draft.rows[draft.columns["code"]] == label
    columns = [draft.rows[name] for name in draft.free_columns]
    names = [(own, own[is_own].iloc[0]) for own in columns]
    return [
        name for own, name in names if not words.is_total(name) and (own == name).equals(is_own)
    ]


def _asked_codes(draft: Draft, label: str, coding: str) -> str | None:
    """Ask for a site's codes. Leaving it out gives no wrong number, so --yes does that."""
    if not draft.asker.may_ask:
        return None
    question = f'Which ICD codes is "{label}"? Give them as C33-C34, or nothing to leave it out.'
    parse = partial(icd.parse, coding=coding)
    return (
        draft.asker.text(question, lambda answer: not answer or has_meaning(parse, answer)) or None
    )
