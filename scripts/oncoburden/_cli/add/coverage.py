"""Which causes a file of counts covers in full, and so what an absent row means."""

import math
from functools import reduce
from operator import or_

from oncoburden._cli.add.codes import code_reader
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.samples import FILE
from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._settings.layout import IGNORE
from oncoburden._sources.code_labels import REMAINDER

_CANCERS = {"icd10": "C00-C97", "icd9": "140-208"}
_UNKNOWN_SITE = {"icd10": "C80", "icd9": "199"}
_LUNG = {"icd10": "C34", "icd9": "162"}
# Every population has cancers of each of these, so a file without any has left them out.
_BLOCKS = {
    "icd10": "C00-C14 C15-C26 C30-C39 C44 C50 C51-C58 C60-C63 C64-C68 C69-C72 C76-C80 C81-C96",
    "icd9": "140-149 150-159 160-165 173 174-175 179-184 185-187 188-189 190-192 195-199 200-208",
}
# A list with this many three-character codes of cancer, or of other diseases, is a full one.
_MANY_SITES, _MANY_DISEASES = 40, 100
_NEARLY_ALL = 0.9
_SUBSITES = 10


class _Listed:
    """The sets of codes that a file's labels stand for."""

    def __init__(self, draft: Draft) -> None:
        self.coding = draft.settings.get("coding", "icd10")
        own = [draft.meaning("code", label) for label in draft.labels_of("code")]
        own = [label for label in own or [draft.settings["code"]] if label != IGNORE]
        texts = set(map(code_reader(own, self.coding), own)) - {REMAINDER}
        if not texts:
            raise InputError(
                f"{draft.name}: none of its sites is known. Run the command without --yes to give "
                "their codes, or describe the file by hand, as docs/inputs/tables.md shows."
            )
        self.sets = [self.parse(text) for text in texts - {icd.ALL_CAUSES}] or [icd.EVERYTHING]
        self.together = reduce(or_, self.sets)
        self.cancers = self.parse(_CANCERS[self.coding])
        single = [own for own in self.sets if (own & ~icd.SKIN_TYPES).bit_count() <= _SUBSITES]
        stems = {_stem_of(codes) for codes in single}
        sites = {stem for stem in stems if stem & self.cancers}
        self.has_every_site = len(sites) >= _MANY_SITES
        self.has_every_cause = len(stems - sites) >= _MANY_DISEASES and self.has_every_site
        self.has_every_cause &= draft.request.kind == "deaths"

    def parse(self, text: str) -> icd.CodeSet:
        return icd.parse(text, self.coding)

    def has_ill_defined(self) -> bool:
        """Tell whether cancer of unknown site is listed, with the sites that it may be of."""
        unknown, lung = (self.parse(code[self.coding]) for code in (_UNKNOWN_SITE, _LUNG))
        share = (self.together & self.cancers).bit_count() / self.cancers.bit_count()
        is_whole = self.has_every_site or share > _NEARLY_ALL
        return is_whole and any(codes & unknown and not codes & lung for codes in self.sets)

    def scope(self, has_morphology: bool) -> str:
        """Describe the codes of which the file seems to hold every count."""
        if self.has_every_cause:
            return icd.ALL_CAUSES
        if self.has_every_site:
            blocks = list(map(self.parse, _BLOCKS[self.coding].split()))
            # ICD-O topography has no codes of the last block, which come from the morphology.
            lacking = [
                own for own in blocks[: -1 if has_morphology else None] if not own & self.together
            ]
            return icd.describe(self.cancers & ~reduce(or_, lacking, 0), self.coding)
        # A list that has C34.9 has the other subsites too, but one that has C91.0 need not.
        whole = [_stem_of(own) for own in self.sets if own == _last_subsite(own)]
        codes = reduce(or_, whole, self.together)
        return icd.describe(codes & self.cancers or codes, self.coding)


def describe_coverage(draft: Draft) -> None:
    """Say whether ill-defined codes are there, and for which codes an absent row is a zero."""
    codes = _Listed(draft)
    scope = codes.scope("morphology" in draft.columns)
    if not draft.values:
        draft.settings["scope"] = scope
        draft.remarks.append(f"The records are taken to be all those of {scope}, so none means 0.")
        return
    draft.settings["ill_defined"] = "present" if codes.has_ill_defined() else "absent"
    if _leaves_out_zeros(draft):
        draft.settings["scope"] = scope
        draft.remarks.append("The table has no rows of 0, so an absent row within `scope` is 0.")


def _stem_of(codes: icd.CodeSet) -> icd.CodeSet:
    """Give all subsites of the three-character code in which a set begins."""
    first = (codes & -codes).bit_length() - 1
    return (1 << _SUBSITES) - 1 << first // _SUBSITES * _SUBSITES


def _last_subsite(codes: icd.CodeSet) -> icd.CodeSet:
    return 1 << _stem_of(codes).bit_length() - 1


def _leaves_out_zeros(draft: Draft) -> bool:
    """Tell whether a table lacks rows because their count is 0, and ask if it does not show."""
    amounts = draft.amounts()
    if "rate_per" in draft.settings or (amounts == 0).any() or not _lacks_rows(draft):
        return False
    if amounts.min() <= 1:
        return True
    found = f"{draft.name} lacks some rows, and none that it has is below {amounts.min():g}."
    if not draft.asker.may_ask:  # A gap gives no wrong number, as `check` names it.
        draft.remarks.append(f"{found} An absent row is read as unknown. If it is 0, give `scope`.")
        return False
    choices = ["no information, or a small count that is withheld", "a count of 0"]
    return bool(draft.asker.choose(f"{found} What does an absent row mean?", choices))


def _lacks_rows(draft: Draft) -> bool:
    """Tell whether rows are absent, apart from those of a site in the sex that cannot have it."""
    keys = [name for name in draft.identity() if name not in draft.settings.get("sum_over", ())]
    if not keys:
        return False
    distinct = draft.rows[keys].drop_duplicates()
    series = [draft.columns[key] for key in ("sex", "code") if key in draft.columns]
    series += [FILE] * (FILE in keys and "sex" not in draft.columns)
    count = len(distinct[series].drop_duplicates()) if series else 1
    return len(distinct) < count * math.prod(distinct[n].nunique() for n in keys if n not in series)
