"""Small made-up sources, and the preparation steps run on them in memory."""

from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.counts import Counts
from oncoburden._core.grid import AGES, DIMS, OPEN_END, SEXES
from oncoburden._core.ledger import Account, ledger
from oncoburden._core.locations import Locations
from oncoburden._prepare.candidates import join_sources, keep_causes
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.mapping import map_causes
from oncoburden._prepare.pairs import select_for_mir
from oncoburden._prepare.quality import report_quality, star_ratings
from oncoburden._prepare.redistribution import redistribute
from oncoburden._prepare.reference_rates import reference_rates
from oncoburden._prepare.regression_weights import regression_weights
from oncoburden._prepare.selection import drop_poor_registration, select_for_mortality
from oncoburden._prepare.sieve import Sieve
from oncoburden._prepare.splitting import split_age_sex, split_causes
from oncoburden._prepare.subtotals import recalculate_subtotals
from oncoburden._reference.packages import load_packages
from oncoburden._settings.prepare import PrepareSettings

YEARS = (2000, 2009)
CAUSES = ["lung", "larynx", "lip_oral", "other_pharynx"]
PLACES = [f"P{number}" for number in range(8)]
LOCATIONS = Locations(
    pd.DataFrame(
        {
            "location": PLACES,
            "name": PLACES,
            "country": PLACES,
            "region": ["R0"] * 3 + ["R1"] * 4 + ["R2"],
            "super_region": ["S0"] * 7 + ["S1"],
        }
    )
)
PEOPLE = 100_000.0
DEATH_RATE = 0.01
CODE_MAP = CodeMap(load_packages())
SETTINGS = PrepareSettings()
ALL_AGES = (0, OPEN_END)
UNKNOWN = (-1, -1)


def demography():
    """Every cell has 100,000 people and 1,000 deaths a year."""
    shape = (len(PLACES), YEARS[1] - YEARS[0] + 1, len(SEXES), len(AGES))
    return xr.Dataset(
        {
            "population": (DIMS, np.full(shape, PEOPLE)),
            "death_rate": (DIMS, np.full(shape, DEATH_RATE)),
        },
        {
            **LOCATIONS.coordinates(),
            "year": range(YEARS[0], YEARS[1] + 1),
            "sex": list(SEXES),
            "age": list(AGES),
        },
    )


def report(cells, person_years=(), year=2005, **described):
    """`cells` are (sex, age, code, count); an age is a five-year group's start or (start, end)."""
    first, last = year if isinstance(year, tuple) else (year, year)
    is_cases = described.get("measure") == "incidence"
    defaults = {
        "measure": "deaths",
        "kind": "registry" if is_cases else "vital_registration",
        "location": "P0",
        "population": "",
        "part_of": "",
        "subgroup": False,
        "year_start": first,
        "year_end": last,
        "coding": "icd10",
        "nested": True,
        "scope": "",
        "ill_defined": "present",
    }
    return {**defaults, **described}, cells, person_years


def _span(age):
    return age if isinstance(age, tuple) else (age, age + 5 if age < 95 else OPEN_END)


def source(name, *reports):
    cells = [
        (number, sex, *_span(age), code, count)
        for number, (_, rows, _) in enumerate(reports)
        for sex, age, code, count in rows
    ]
    people = [
        (number, sex, *_span(age), value)
        for number, (_, _, rows) in enumerate(reports)
        for sex, age, value in rows
    ]
    keys = ["report", "sex", "age_start", "age_end"]
    return Counts(
        pd.DataFrame([{"source": name, **described} for described, _, _ in reports]),
        pd.DataFrame(cells, columns=[*keys, "code", "count"]).assign(row=lambda t: t.index + 2),
        pd.DataFrame(people, columns=[*keys, "person_years"]),
    )


class prepare:
    """Runs the steps on the sources, each when its result is first asked for."""

    def __init__(self, *sources, code_map=CODE_MAP, exclude=(), causes=CAUSES):
        self._names = [counts.reports["source"].iloc[0] for counts in sources]
        self._map, self._exclude, self._world = code_map, exclude, demography()
        self._causes = causes
        steps = "subtotals map ages causes weights redistribute keep mir mortality"
        self._books = books = {step: Account(step) for step in steps.split()}
        mapped = []
        for each in sources:
            pieces = recalculate_subtotals(each, code_map, books["subtotals"])
            people = each.person_years
            mapped.append(
                map_causes(each.reports, pieces, people, self._world, code_map, books["map"])
            )
        self._reference = reference = reference_rates(mapped, self._world, code_map)
        self.split = []
        for each in mapped:
            by_age = split_age_sex(each, reference, code_map, books["ages"])
            self.split.append(split_causes(each, by_age, reference, code_map, books["causes"]))

    @cached_property
    def quality(self):
        return pd.concat([report_quality(s, self._map, YEARS) for s in self.split])

    @cached_property
    def stars(self):
        return star_ratings(self.quality, LOCATIONS, YEARS)

    @cached_property
    def redistributed(self):
        known, books = self._reference, self._books
        weights = regression_weights(
            self.split, self.stars, known, self._world, self._map, books["weights"]
        )
        return [
            redistribute(s, known, weights, LOCATIONS, self._map, books["redistribute"])
            for s in self.split
        ]

    @cached_property
    def _kept(self):
        return [
            keep_causes(s, self._causes, YEARS, self._map, self._books["keep"])
            for s in self.redistributed
        ]

    def _sieve(self, step):
        sieve = Sieve(join_sources([cells for cells, _ in self._kept], self._names))
        sieve.exclude(self._exclude, LOCATIONS, self._books[step])
        drop_poor_registration(sieve, self.quality, SETTINGS)
        return sieve

    @cached_property
    def pairs(self):
        return select_for_mir(self._sieve("mir"), SETTINGS, self._books["mir"])

    @cached_property
    def _selected(self):
        all_causes = pd.concat([totals for _, totals in self._kept])
        return select_for_mortality(
            self._sieve("mortality"), all_causes, SETTINGS, self._books["mortality"]
        )

    deaths = property(lambda self: self._selected[0])
    cases = property(lambda self: self._selected[1])

    def account(self, step):
        later = {
            "redistribute": "redistributed",
            "keep": "_kept",
            "mir": "pairs",
            "mortality": "deaths",
        }
        getattr(self, later.get(step, "split"))
        return self._books[step]

    def ledger(self):
        return ledger([self.account(step) for step in self._books])

    def drops(self, step, name):
        entries = [entry for entry in self.account(step).entries if entry.source == name]
        return {reason: count for entry in entries for reason, count in entry.drops.items()}

    def notices(self, step):
        return "\n".join(text for _, text in self.account(step).notices)

    def warnings(self, step):
        return "\n".join(text for _, text in self.account(step).warnings)


def count(dataset, category, report=0, **cell):
    return float(dataset["count"].isel(report=report).sel(category=category, **cell).sum())
