"""Derives the bounds of credible rates, and prints them as _reference/usual_rates.csv.

    python benchmarks/usual_rates.py --data-dir DIR

Deaths are WHO's part 6 over the UN's populations of 2019, and cases are CI5 XII's.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
import yaml
from pydantic import TypeAdapter
from scipy.special import gammaincinv

from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.demography import demography
from oncoburden._prepare.mapping import map_causes
from oncoburden._prepare.reference_rates import reference_rates
from oncoburden._prepare.splitting import split_age_sex, split_causes
from oncoburden._prepare.subtotals import recalculate_subtotals
from oncoburden._prepare.unusual_rates import BANDS, PER, series_of
from oncoburden._reference.causes import causes
from oncoburden._reference.packages import load_packages
from oncoburden._settings.count_sources import CountSource
from oncoburden._sources.counts import read_counts
from oncoburden._sources.locations import default_locations
from oncoburden._sources.registry import Reading, read_source
from workflow import data_dir_argument

PUBLIC = Path(__file__).parents[1] / "examples" / "public.yaml"
SOURCES = {"who_part6": "WHO's deaths of 2021-23", "ci5_xii": "CI5 XII"}
# A single cause gets more room than a sum, as its coding varies too.
ABOVE_A_CAUSE, ABOVE_A_SUM, BELOW_THE_LOW, LOW_PERCENTILE = 6, 3, 5, 2
LEAST_REPORTS, LEAST_EVENTS, LEAST_RATE = 20, 500, 0.01


def prepared(name: str, data: Path, code_map: CodeMap) -> xr.Dataset:
    """One source's counts by cause, as registered."""
    settings, places = yaml.safe_load(PUBLIC.read_text())["sources"], default_locations()
    books = Account("usual_rates")
    people, rates = (
        {role: read_source(role, settings[role], Reading(data, places, books, [2019]))}
        for role in ("population", "death_rates")
    )
    world = demography(people, rates, places, books)
    spec = TypeAdapter(CountSource).validate_python(settings[name])
    counts = read_counts(name, spec, data, places)[0]
    pieces = recalculate_subtotals(counts, code_map, books)
    mapped = map_causes(counts.reports, pieces, counts.person_years, world, code_map, books)
    known = reference_rates([mapped], world, code_map)
    by_age = split_age_sex(mapped, known, code_map, books)
    return split_causes(mapped, by_age, known, code_map, books).rename(count="before")


def rows(source: xr.Dataset, origin: str, code_map: CodeMap) -> Iterator[dict[str, object]]:
    """For each cause and sex: the pooled rates, and how far populations lie from them."""
    first_ages = np.searchsorted(AGES, BANDS)
    for series in series_of(source, list(causes()), code_map):
        used = series.is_counted & source["has_population"].to_numpy()
        used &= series.is_complete[:, None, None]
        above = ABOVE_A_CAUSE if series.name in causes() else ABOVE_A_SUM
        for position, sex in enumerate(SEXES):
            count, people = (
                np.add.reduceat((values * used)[:, position], first_ages, axis=1)
                for values in (series.count, source["person_years"].to_numpy())
            )
            count, people = (values[people.any(axis=1)] for values in (count, people))
            if len(count) < LEAST_REPORTS or count.sum() < LEAST_EVENTS:
                continue
            pooled = PER * count.sum(axis=0) / people.sum(axis=0).clip(min=1)
            rates = [one_digit(max(rate, LEAST_RATE)) for rate in pooled]
            seen, expected = count.sum(axis=1), people @ rates / PER
            # The nearer 95% limit of each, so that chance in small places sets no bound.
            high = np.nanmax(gammaincinv(seen, 0.025) / expected)
            low = np.percentile(gammaincinv(seen + 1, 0.975) / expected, LOW_PERCENTILE)
            yield {
                "measure": source["measure"].item(0),
                "cause": series.name,
                "sex": sex,
                **{f"from_{age}": rate for age, rate in zip(BANDS, rates, strict=True)},
                "lowest": one_digit(low / BELOW_THE_LOW),
                "highest": one_digit(high * above),
                "source": f"Ours, derived from {origin}",
            }


def one_digit(value: float) -> float:
    return float(f"{value:.1g}")


def main() -> None:
    data, code_map = data_dir_argument(__doc__), CodeMap(load_packages())
    table = pd.DataFrame(
        row
        for name, origin in SOURCES.items()
        for row in rows(prepared(name, data, code_map), origin, code_map)
    )
    print(table.to_csv(index=False, float_format="%g"), end="")


if __name__ == "__main__":
    main()
