"""Cancer sites that a table gives by name alone. The codes of the names are our own inference."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import pandas as pd

from oncoburden._core import icd
from oncoburden._prepare.code_map import CodeMap
from oncoburden._reference.causes import causes
from oncoburden._reference.packages import load_packages
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.words import folded, words

_FILLERS = words("""
    cancer, cancers, malignant, neoplasm, neoplasms, carcinoma, of, the, and, tumor, tumores,
    maligno, malignos, maligna, neoplasia, de, del, la, el, da, do, dos, y, e, tumeur, maligne, du,
    l, et, bosartige, malignes, neubildung, neubildungen, der, des, und, tumore, tumori, della,
    dell, dello, di, s, los, las, das, dei, degli, delle, cui, tumeurs, malignes, maligni, malignas,
    neoplasias, neopl, malig, tumour, tumours, tumors, cancro, 及び, 及, 和""")
# What stands around the name of a site: the number of a row in a list, and words for cancer.
_AROUND = re.compile(
    r"\(no \w+\)|^[\W\d]+(?=[^\W\d])|krebs\b|がん|癌|の?悪性新生物(?:<腫瘍>)?|恶性肿瘤|及び"
)

# The survival of these differs too much from that of the rest of their cause to stand for it.
_PARTS_OF_A_CAUSE = ("C01-C02", "C18", "C19-C20", "C21")


def codes_of_site(name: str) -> str | None:
    """Give the ICD-10 codes that usually go by a name, if the whole name is one that we know."""
    bare = _AROUND.sub(" ", folded(name))
    return _codes().get(" ".join(w for w in re.findall(r"[^\W_]+", bare) if w not in _FILLERS))


def sites_by_cause(names: Iterable[str]) -> dict[str, str]:
    """Find for each cause the first of `names` that is its own name or lies within it."""
    code_map, names = CodeMap(load_packages()), list(names)
    found: dict[str, str] = {}
    for name in names:
        if codes := _own_codes(name) or codes_of_site(name):
            own = code_map.group("incidence", "icd10", codes).categories
            if len(own) == 1 and code_map.is_cause[own[0]] and codes not in _PARTS_OF_A_CAUSE:
                found.setdefault(code_map.categories[own[0]], name)
    return found | {folded(name): name for name in names if folded(name) in causes()}


def _own_codes(name: str) -> str | None:
    """Give the codes that a label such as `Lung (C33-C34)` states, in their usual spelling."""
    try:
        return icd.describe(icd.parse(parse_code(name, "icd10"), "icd10"), "icd10")
    except ValueError:
        return None


@cache
def _codes() -> dict[str, str]:
    rows = pd.read_csv(Path(__file__).with_name("site_names.csv")).to_dict("records")
    return {name: row["codes"] for row in rows for name in row["names"].split("|")}
