"""One set of counts, written in random layouts, is read and prepared, and comes back."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from prepare.layouts import AGES, CODES, KEYS, PLACES, random_layouts, truth, written
from preparing import prepare
from readers.reading import places, read

TRUTH = truth(np.random.default_rng(0))
LAYOUTS = random_layouts(18, np.random.default_rng(1))
CAUSES = sorted({cause for cause, _ in CODES.values()})
CELL = ["cause", *KEYS[:-1]]


@pytest.fixture(scope="module")
def expected():
    table = TRUTH.assign(cause=TRUTH["code"].map({code: c for code, (c, _) in CODES.items()}))
    return table.groupby(CELL).agg({"n": "sum", "people": "first"})


def prepared(folder, layout, rng):
    files, settings = written(TRUTH, layout, rng)
    locations = places(*((place, place, place, "") for place in PLACES))
    done = prepare(read(folder, files, locations, **settings)[0], causes=CAUSES)
    cells = done.redistributed[0].sel(category=CAUSES)
    assert cells["observed"].all()
    table = cells[["count", "person_years", "location", "year_start"]].to_dataframe().reset_index()
    table["age"] = np.array(AGES)[(table["age"] // 5).clip(upper=len(AGES) - 1)]
    table = table.rename(columns={"category": "cause", "year_start": "year"})
    warnings = [done.warnings(step) for step in ("subtotals", "map", "keep")]
    return table.groupby(CELL)[["count", "person_years"]].sum(), "".join(warnings)


@pytest.mark.parametrize("number", range(len(LAYOUTS)))
def test_counts_and_rates_come_back(tmp_path, expected, number):
    layout = LAYOUTS[number]
    found, warnings = prepared(tmp_path, layout, np.random.default_rng(number))
    both = pd.concat([expected, found], axis=1)
    assert not warnings, layout
    assert both["person_years"].to_numpy() == approx(both["people"].to_numpy()), layout
    if layout.rounding == "exact":
        assert both["count"].to_numpy() == approx(both["n"].to_numpy()), layout
        return
    # Unbiased errors add up to a few times the root of their summed squares, and no more.
    error = (both["count"] - both["n"]).groupby(["cause", "sex"])
    chance = 4 * np.sqrt(error.agg(lambda each: (each**2).sum()))
    # Without totals, nothing can give back what ordinary rounding takes from small counts.
    if layout.rounding.startswith("nearest") and not layout.age_totals:
        chance += 0.03 * both["n"].groupby(["cause", "sex"]).sum()
    assert (error.sum().abs() <= chance).all(), layout
