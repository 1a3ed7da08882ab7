"""The ICD codes that a label stands for: alone, inside a name, or as Eurostat writes them."""

import re
from collections.abc import Collection
from contextlib import suppress

from oncoburden._core import icd
from oncoburden._sources import words
from oncoburden._sources.words import folded, mentions

REMAINDER = "remainder"
"""Eurostat's `C_OTH` and the like: what a total leaves after the groups listed under it."""

_ONE_CODE = {
    "icd10": r"[a-z]\d\d(?:\.?\d\d?|\.-|\.?x)?(?![^\W_])",
    "icd9": r"[ev]?\d{3}(?:\.\d\d?)?(?![^\W_])",
}
_EXCEPT = "|".join(
    rf"\b{word}\b\.?" if word.isascii() else word
    for word in sorted(words.EXCEPT, key=lambda word: (-len(word), word))
)
_JOINT = r" ?(?:[-,;+&、~]|\b(?:and|to|y|e|et|und|u\.|bis|a)\s| ) ?"
_EUROSTAT = {"a-r_v-y": icd.ALL_CAUSES, "c": "C00-C97", "v01-y89": "V01-Y89"}
# Its groups that cut across the ICD's order, none of which holds a neoplasm.
_EUROSTAT_UNCODED = ("acc", "toxico")
_MOST_SITES = {"icd10": "C00-C80", "icd9": "140-199"}
_OTHER = words.words(
    "other, others, otros, otras, outros, outras, autres, sonstige, andere, altri, その他, 其他"
)
_MORPHOLOGY = re.compile(r"(?<![a-z\d.])m?-?[89]\d{3}\b")


def parse_code(label: str, coding: str, beside: Collection[str] = ()) -> str:
    """The label's codes, in a spelling that `icd.parse` reads, or `REMAINDER`.

    `beside` are the other labels of its column, which show whether they are Eurostat's.
    Raises ValueError for a label without codes, or whose words may change what they mean.
    """
    text = folded(label)
    if text in words.ALL_CAUSES:
        return icd.ALL_CAUSES
    if "/" in text and _reads(text.replace("/", ","), coding):
        raise ValueError('has a "/" that may mean "except"')
    if _reads(label, coding):
        return label
    candidates = [_in_words(text, coding)]
    if coding == "icd10" and any("_" in other for other in (label, *beside)):
        candidates.insert(0, _of_eurostat(text))
    for codes in candidates:
        if codes == REMAINDER or (codes and _reads(codes, coding)):
            return codes
    raise ValueError(f"is not an ICD-{coding[3:]} code or group of codes")


def _reads(text: str, coding: str) -> bool:
    with suppress(ValueError):
        return bool(icd.parse(text, coding))
    return False


def _of_eurostat(text: str) -> str:
    if text.endswith("_oth") or text in _EUROSTAT_UNCODED:
        return REMAINDER
    if re.fullmatch("[ej-rgif]", text):
        return f"{text}00-{text}99".upper()
    return _EUROSTAT.get(text) or text.upper().replace("_", ",")


def _in_words(text: str, coding: str) -> str:
    """The one list of codes in a label such as `Lunge (C33-C34)`, less any that it excepts."""
    one = _ONE_CODE[coding]
    shortened = r"\.?\d\d?(?:\.\d)?(?![^\W_])"
    listing = rf"(?<![a-z\d.]){one}(?:{_JOINT}{one}| ?[-,+] ?{shortened})*"
    text = re.sub(r"\b(?:icd|cie|cid|cim)[- ]?(?:10|9)\b:?", " ", text)
    # Japanese and Chinese put no space between a name and its code.
    text = re.sub(r"([^\x00-\x7f、]+)", r" \1 ", text)
    found = list(re.finditer(listing, text))
    if not found or len(found) > 2 or _MORPHOLOGY.search(text) or mentions(text, words.REST):
        return ""
    before, after = text[: found[0].start()], text[found[-1].end() :]
    if re.search(rf"(?:{_EXCEPT})[^()\[\]]*$", before) and not before.rstrip().endswith(("(", "[")):
        return ""
    if re.search(rf"(?:{_EXCEPT}) ?[(\[]? ?$", before) or re.search(r"\d", after + before[-2:]):
        return ""
    kept, *others = (_spelled(match[0]) for match in found)
    if not others and _is_a_part_of_all(before + after, kept, coding):
        return ""
    if not others:
        # In `C18 (except appendix)` the codes are not all meant.
        return "" if re.match(rf"\W*(?:{_EXCEPT})", after) else kept
    between = text[found[0].end() : found[1].start()]
    is_excepted = re.search(_EXCEPT, between) or re.match(r" ?(?:を除く|除く|除外)", after)
    return f"{kept} but {others[0]}" if is_excepted else ""


def _is_a_part_of_all(name: str, codes: str, coding: str) -> bool:
    """As in `Other (C00-C97)`, where the codes are those of the total that it is a part of."""
    is_all = _reads(codes, coding) and not icd.parse(_MOST_SITES[coding], coding) & ~icd.parse(
        codes, coding
    )
    return is_all and (mentions(name, _OTHER) or bool(re.search(_EXCEPT, name)))


def _spelled(listing: str) -> str:
    ranges = re.sub(r" ?(?:~|\b(?:to|bis|a)\b) ?", "-", listing)
    return re.sub(r" ?(?:、|\b(?:and|y|e|et|und)\b|\bu\.) ?", ",", ranges).upper()
