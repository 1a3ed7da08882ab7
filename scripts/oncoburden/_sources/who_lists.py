"""WHO's lists of causes and formats of age groups."""

import re
from functools import cache

import numpy as np
import pandas as pd

from oncoburden._core import icd
from oncoburden._core.grid import OPEN_END
from oncoburden._reference.tables import reference_table

DETAILED_LISTS = ("103", "104", "10M")
CODING = dict.fromkeys((*DETAILED_LISTS, "101"), "icd10") | {"09A": "icd9", "09B": "icd9"}

UNKNOWN_CODE = "?"
OTHER_ITEM = ""
"""An item of a condensed list that is neither a neoplasm nor ill-defined."""

_ITEM = {"101": r"1(0\d\d|10[0-3]|90\d)", "09": r"B\d{2,3}|CH\d\d|S\d{2,3}|4\d\d\+?"}


def code_of(who_list: str, cause: str, detailed: icd.CodeSet) -> str:
    """The ICD group of an entry of a list. A code outside `detailed` is pooled or left out."""
    coding = CODING[who_list]
    if who_list in DETAILED_LISTS:
        if cause == "AAA":
            return icd.ALL_CAUSES
        if not re.fullmatch(r"[A-Z]\d\d(\.?[\dX])?", cause):
            return UNKNOWN_CODE
        return cause if icd.parse(cause, coding) & detailed else icd.OTHER_CAUSES
    family = "101" if who_list == "101" else "09"
    if codes := _condensed().get((family, cause)):
        return codes
    # List 09B adds neoplasms under their own ICD-9 codes.
    if family == "09" and re.fullmatch(r"(1[4-9]|2[0-3])\d\d?", cause):
        return cause
    return OTHER_ITEM if re.fullmatch(_ITEM[family], cause) else UNKNOWN_CODE


@cache
def _condensed() -> dict[tuple[str, str], str]:
    table = reference_table("who_lists")
    families = table["list"].str.replace("09A/09B", "09")
    return dict(zip(zip(families, table["item"], strict=True), table["codes"], strict=True))


@cache
def age_formats() -> dict[int, dict[str, tuple[int, int]]]:
    """Give, by `Frmat`, the ages of each column that it uses."""
    table = reference_table("who_age_formats")[["format", "first_ages"]]
    return {int(key): _columns(list(map(int, text.split()))) for key, text in table.to_numpy()}


def special_formats(is_filled: pd.DataFrame) -> pd.Series:
    """Number the formats of rows marked NS, by which of their columns of ages are filled."""
    return -1 - is_filled.astype("int64") @ (1 << np.arange(is_filled.shape[1]))


def age_columns(number: int) -> dict[str, tuple[int, int]]:
    """Give the ages of each column in one of WHO's formats, or of `special_formats`."""
    if number >= 0:
        return age_formats()[number]
    finest = [start for start, _ in age_formats()[0].values()]
    return _columns([age for bit, age in enumerate(finest) if (-1 - number) >> bit & 1])


def _columns(starts: list[int]) -> dict[str, tuple[int, int]]:
    # A wide group stands in the column of its first age.
    columns = [f"Deaths{2 + age if age < 5 else 6 + age // 5}" for age in starts]
    ends = [*starts[1:], OPEN_END][: len(starts)]
    return dict(zip(columns, zip(starts, ends, strict=True), strict=True))
