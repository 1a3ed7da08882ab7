"""What a total of both sexes leaves of a cancer that only one sex can have."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core import icd
from oncoburden._core.grid import OPEN_END
from oncoburden._prepare import strata
from oncoburden._prepare.code_map import CodeMap

_SITES_THAT_A_SEX_LACKS = {
    "icd10": {"male": "C51-C58", "female": "C60-C63"},
    "icd9": {"male": "179-184", "female": "185-187"},
}


def in_the_sex_of_the_site(table: pd.DataFrame, coding: str, code_map: CodeMap) -> pd.Series:
    """`members`, where what both sexes leave of a cancer of one sex is of unknown sex alone.

    Such a site has no rows for the other sex, whose totals its remainder would otherwise overlap.
    """
    members = table["members"].copy()
    for absent, sites in _SITES_THAT_A_SEX_LACKS[coding].items():
        own = icd.members(icd.parse(sites, coding))
        codes = [
            code
            for code in table["code"].unique()
            if (invasive := _invasive(code, coding, code_map)).size and np.isin(invasive, own).all()
        ]
        is_own = table["code"].isin(codes) & (table["within"] != 0)
        lacking = strata.stratum(absent, 0, OPEN_END)
        narrowed = [cells & ~lacking or cells for cells in members[is_own]]
        members[is_own] = np.array(narrowed, dtype=object)
    return members


def _invasive(code: str, coding: str, code_map: CodeMap) -> NDArray[np.intp]:
    members = icd.members(icd.parse(code, coding))
    return members[code_map.invasive[coding][members]]
