"""Reference rates by sex, age and category, from the study's own detailed data."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core import icd
from oncoburden._core.grid import AGES, SEXES
from oncoburden._prepare import strata
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.mapping import Mapped, describe_reports
from oncoburden._prepare.open_ages import reference_hazard

Array = NDArray[np.float64]

COUNT_MEASURES = ("deaths", "incidence")
RARE_LEUKAEMIAS = "other_leukaemia"

# A report is evidence for a category unless more than this share of it is vaguely placed.
_VAGUE_SHARE = 0.05
# Keeps every allowed cell's rate above zero, so that a count always has somewhere to go.
_PSEUDO_COUNT = 0.01
# Before any data, a benign code is taken to be this much rarer than an invasive one.
_BENIGN_PRIOR = 0.01
# A location's own level outweighs the common one once it rests on more events than this.
_PRIOR_EVENTS = 10
_ITERATIONS = 30


@dataclass
class _Evidence:
    """Counts and person-years over location, sex, age and category, where both are exact."""

    counts: Array
    exposure: Array


def reference_rates(
    sources: Iterable[Mapped], demography: xr.Dataset, code_map: CodeMap
) -> xr.Dataset:
    """`rate` and `median_rate` over measure, sex, age and category; each location's `level`;
    `is_estimated` for categories with data of their own; and each code's `code_weight` in them."""
    locations = demography.indexes["location"]
    shape = (len(locations), len(SEXES), len(AGES), len(code_map.categories))
    evidence = {m: _Evidence(np.zeros(shape), np.zeros(shape)) for m in COUNT_MEASURES}
    totals = []
    for source in sources:
        _gather(source, locations, code_map, evidence)
        totals.append(source.groups[source.groups["category"] != ""])
    all_cause = (
        demography["death_rate"].fillna(reference_hazard()).weighted(demography["population"])
    )
    last_resort = all_cause.mean(["location", "year"]).transpose("sex", "age").to_numpy()
    level = np.ones(shape[1:])
    deaths, has_deaths = _rates(evidence["deaths"], code_map, "deaths", last_resort, level)
    # Registries stop at 85+ or 90+. Beyond that, cases keep their ratio to deaths.
    guide = np.where((deaths > 0) & has_deaths, deaths, level)
    cases, has_cases = _rates(evidence["incidence"], code_map, "incidence", last_resort, guide)
    # Registries seldom list ill-defined sites one by one. Nearly all such patients die of them.
    # Nor do they list the rare leukaemias, and without a rate no myeloid group could be split.
    is_unlisted = ~code_map.is_cause | (np.array(code_map.categories) == RARE_LEUKAEMIAS)
    borrowed = is_unlisted & has_deaths & ~has_cases
    rates, estimated = (
        [deaths, np.where(borrowed, deaths, cases)],
        [has_deaths, has_cases | borrowed],
    )
    by_code = pd.concat(totals).groupby(["measure", "coding", "code"])["total"].sum()
    weights = [
        [_code_weights(by_code, m, c, code_map) for c in icd.CODINGS] for m in COUNT_MEASURES
    ]
    levels = [
        _local_level(evidence[m], rate) for m, rate in zip(COUNT_MEASURES, rates, strict=True)
    ]
    dims = ("measure", "sex", "age", "category")
    return xr.Dataset(
        {
            "rate": (dims, np.array(rates)),
            "median_rate": (dims, np.array([_median_rate(evidence[m]) for m in COUNT_MEASURES])),
            "level": (("measure", "location", "category"), np.array(levels)),
            "is_estimated": (("measure", "category"), np.array(estimated)),
            "has_rate_of_deaths": ("category", borrowed),
            "code_weight": (("measure", "coding", "code"), np.array(weights)),
        },
        {
            "measure": list(COUNT_MEASURES),
            "coding": list(icd.CODINGS),
            "location": list(locations),
            "sex": list(SEXES),
            "age": list(AGES),
            "category": code_map.categories,
        },
    )


def _gather(
    source: Mapped, locations: pd.Index, code_map: CodeMap, evidence: dict[str, _Evidence]
) -> None:
    grids, cells = source.reports, source.cells
    reports = describe_reports(grids)
    groups = source.groups[["measure", "coding", "code"]].itertuples(index=False)
    touches = np.zeros((len(source.groups), len(code_map.categories)), dtype=bool)
    for position, key in enumerate(groups):
        touches[position, list(code_map.group(*key).categories)] = True
    labels = cells["stratum"].astype("category")
    extent = strata.extent(labels.cat.categories).reshape(-1, len(SEXES) * len(AGES))
    stratum, group = labels.cat.codes.to_numpy(), cells["group"].to_numpy()
    report, count = cells["report"].to_numpy(), cells["count"].to_numpy()

    is_single = touches.sum(axis=1)[group] == 1
    is_exact = is_single & ((extent > 0).sum(axis=1) == 1)[stratum]
    counts = np.zeros((len(reports), extent.shape[1], touches.shape[1]))
    at = (report, extent.argmax(axis=1)[stratum], touches.argmax(axis=1)[group])
    np.add.at(counts, tuple(index[is_exact] for index in at), count[is_exact])

    is_vague = ~is_single | (extent.sum(axis=1) == 0)[stratum]
    vague = np.zeros((len(reports), len(touches)))
    np.add.at(vague, (report[is_vague], group[is_vague]), count[is_vague])
    is_clear = vague @ touches <= _VAGUE_SHARE * counts.sum(axis=1)
    usable = (grids["observed"] & grids["exact"] & grids["has_population"]).to_numpy()
    usable = usable & is_clear[:, None, None]
    exposure = grids["person_years"].to_numpy()[..., None] * usable
    counts = counts.reshape(usable.shape) * usable
    for (measure, location), alike in reports.groupby(["measure", "location"]):
        place, rows = locations.get_loc(location), alike.index.to_numpy()
        evidence[str(measure)].counts[place] += counts[rows].sum(axis=0)
        evidence[str(measure)].exposure[place] += exposure[rows].sum(axis=0)


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def _age_pattern(evidence: _Evidence) -> Array:
    """The Poisson fit of count = person-years × level(location) × rate(sex, age); NaN without data.

    The levels matter because only some places tabulate the oldest ages.
    """
    counts, exposure = evidence.counts, evidence.exposure
    by_cell, by_place = counts.sum(axis=0) + _PSEUDO_COUNT, counts.sum(axis=(1, 2))
    level = np.ones(by_place.shape)
    for _ in range(_ITERATIONS):
        weighted = np.einsum("lsak,lk->sak", exposure, level)
        rate = _ratio(by_cell, weighted)
        expected = np.einsum("lsak,sak->lk", exposure, rate)
        level = _ratio(by_place, expected)
        level *= _ratio(expected.sum(axis=0), by_place.sum(axis=0))
    return np.where(rate > 0, rate, np.nan)


def _fill_ages(rate: Array) -> Array:
    """Over sex and age. Gaps are bridged in log, ends held level, a missing sex is the other."""
    ages = np.arange(len(AGES))
    filled = [
        np.exp(np.interp(ages, ages[known], np.log(series[known])))
        for series, known in zip(rate, np.isfinite(rate), strict=True)
        if known.any()
    ]
    return np.array([filled[0], filled[-1]])


def _rates(
    evidence: _Evidence,
    code_map: CodeMap,
    measure: str,
    last_resort: Array,
    guide: Array,
) -> tuple[Array, NDArray[np.bool_]]:
    """Ages without data follow `guide`. A category without any takes the papers' "average all
    cancer" rate."""
    allowed = code_map.allowed(measure)
    rate = np.where(allowed, _age_pattern(evidence), np.nan)
    estimated = np.isfinite(rate).sum(axis=(0, 1)) > 0
    for k in np.flatnonzero(estimated):
        rate[..., k] = _fill_ages(rate[..., k] / guide[..., k]) * guide[..., k]
    cancers = estimated & code_map.is_cause
    average = np.where(allowed, rate, 0)[..., cancers].sum(axis=2) / max(cancers.sum(), 1)
    average = np.where(average > 0, average, last_resort)
    rate[..., ~estimated] = average[..., None]
    return rate * allowed, estimated


def _local_level(evidence: _Evidence, rate: Array) -> Array:
    """Over location and category: observed over expected, drawn towards 1; NaN without data."""
    expected = np.einsum("lsak,sak->lk", evidence.exposure, rate)
    level = (evidence.counts.sum(axis=(1, 2)) + _PRIOR_EVENTS) / (expected + _PRIOR_EVENTS)
    return np.where(expected > 0, level, np.nan)


def _median_rate(evidence: _Evidence) -> Array:
    """Across locations; infinite without data."""
    rates = np.ma.masked_array(_ratio(evidence.counts, evidence.exposure), evidence.exposure == 0)
    return np.asarray(np.ma.median(rates, axis=0).filled(np.inf))


def _code_weights(totals: pd.Series, measure: str, coding: str, code_map: CodeMap) -> Array:
    """Each code's share of its category: the multinomial fit to totals of overlapping groups."""
    prior = np.where(code_map.invasive[coding], 1.0, _BENIGN_PRIOR * (measure == "deaths"))
    groups = [
        (code_map.group(*key).members, total)  # type: ignore[misc]
        for key, total in totals.items()
        if key[:2] == (measure, coding)  # type: ignore[index]
    ]
    owner = code_map.owner[coding] % (len(code_map.categories) + 1)
    weights = prior
    for _ in range(_ITERATIONS):
        # Benign codes that nobody lists alone go with the size of their cause, or else the deaths
        # from D38 would be shared equally between larynx and lung.
        size = (_BENIGN_PRIOR * np.bincount(owner, weights))[owner].clip(min=1)
        allotted = _PSEUDO_COUNT * prior * np.where(code_map.invasive[coding], 1, size)
        for members, total in groups:
            allotted[members] += total * weights[members] / weights[members].sum()
        weights = allotted
    return _ratio(weights, np.bincount(owner, weights).astype(float)[owner])
