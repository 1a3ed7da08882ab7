"""The selected causes of one source, as yearly cells that compete with other sources' cells."""

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.ill_defined import ill_defined_counts, warn_of_ill_defined
from oncoburden._prepare.mapping import describe_reports
from oncoburden._prepare.quality import all_cause_deaths
from oncoburden._prepare.unusual_rates import warn_of_unusual_rates
from oncoburden._reference.packages import RESIDUAL_CAUSE

ADDITIVE = ["count", "before", "garbage", "all_causes", "person_years", "expected_deaths"]
TEXTS = ["source", "measure", "kind", "location", "population", "part_of", "ill_defined", "cause"]

NOT_SELECTED = "cancers that are not selected"
OTHER_DISEASES = "deaths from other diseases, injuries, or cancers that the source does not list"
ILL_DEFINED_LEFT = "ill-defined codes that are not redistributed"
GUESSED_ILL_DEFINED = "the estimated ill-defined share of wide groups, such as all other cancers"
UNOBSERVED = "the source lists only part of the cause, or only within a very wide group"
RECODED = "at an age or in a sex for which their cause is not estimated"
OUTSIDE_YEARS = "years outside the study"


def keep_causes(
    source: xr.Dataset,
    causes: list[str],
    years: tuple[int, int],
    code_map: CodeMap,
    account: Account,
    is_table: bool = True,
    uses_registered_cases: bool = False,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The observed cells of `causes`, and the all-cause deaths of whole locations.

    A period of several years is spread evenly over them. `person_years` and `all_causes` are NaN
    where unknown, and `expected_deaths` is the all-cause rate times the person-years. Only a source
    that `is_table` has settings to advise, and a study that `uses_registered_cases` misses no
    redistribution of them.
    """
    reports = describe_reports(source)
    reports["report"] = reports.index
    reports["years"] = reports["year_end"] - reports["year_start"] + 1
    chosen = source.sel(category=causes)
    person_years = source["person_years"].where(source["has_population"]).to_numpy()
    all_causes = all_cause_deaths(source).to_numpy()
    allowed = code_map.allowed("incidence")[..., code_map.positions(tuple(causes))]
    is_observed = chosen["observed"].to_numpy() & allowed

    report, sex, age, cause = at = np.nonzero(is_observed)
    cells = _described(reports, report, sex, age).assign(
        cause=pd.Categorical.from_codes(cause, pd.Index(causes)),
        exact_ages=(is_observed & source["exact"].to_numpy()[..., None]).sum(axis=2)[
            report, sex, cause
        ],
        is_coarse=chosen["is_coarse"].to_numpy()[report, cause],
        **{name: chosen[name].to_numpy()[at] for name in ("count", "before", "garbage")},
        all_causes=all_causes[at[:3]],
        person_years=person_years[at[:3]],
        expected_deaths=(person_years * source["all_cause_rate"].to_numpy())[at[:3]],
    )
    yearly = by_year(cells)
    in_years = yearly["year"].between(*years)

    counts, selected = source["count"].to_numpy().sum(axis=(1, 2)), code_map.positions((*causes,))
    unselected = np.setdiff1d(np.flatnonzero(code_map.is_cause), selected)
    packages = code_map.positions(tuple(package.name for package in code_map.packages))
    ill_defined = ill_defined_counts(source, code_map)
    overlap = reports["year_end"].clip(upper=years[1]) - reports["year_start"].clip(lower=years[0])
    within = ((overlap + 1).clip(lower=0) / reports["years"]).to_numpy()
    left = ill_defined * within[:, None]
    # They went to the residual cause, and so are lost to a study without it.
    recoded = chosen["recoded"].to_numpy().sum(axis=1) * within * (RESIDUAL_CAUSE not in causes)
    for (name, measure), alike in reports.groupby(["source", "measure"]):
        rows, here = alike.index.to_numpy(), yearly["measure"] == measure
        drops = {
            NOT_SELECTED: counts[rows][:, unselected].sum() - recoded[rows].sum(),
            RECODED: recoded[rows].sum(),
            OTHER_DISEASES: counts[rows, code_map.other].sum(),
            ILL_DEFINED_LEFT: left[rows].sum(),
            GUESSED_ILL_DEFINED: (counts[rows][:, packages] - ill_defined[rows]).sum(),
            UNOBSERVED: chosen["count"].to_numpy()[rows][~is_observed[rows]].sum(),
            OUTSIDE_YEARS: yearly.loc[here & ~in_years, "count"].sum()
            + (ill_defined - left)[rows].sum(),
        }
        count_out = yearly.loc[here & in_years, "count"].sum()
        account.record(str(name), str(measure), counts[rows].sum(), count_out, drops)
    is_missed = ((reports["measure"] == "deaths") | (not uses_registered_cases)).to_numpy()
    warn_of_ill_defined(source, left * is_missed[:, None], causes, is_table, code_map, account)
    warn_of_unusual_rates(source, causes, years, code_map, account)

    is_registration = (reports["kind"] == "vital_registration") & ~reports["subgroup"]
    lends = (is_registration & (reports["population"] == "")).to_numpy()
    known = np.nonzero(np.isfinite(all_causes) & lends[:, None, None])
    totals = by_year(_described(reports, *known).assign(all_causes=all_causes[known]))
    totals = totals[totals["year"].between(*years)]
    return yearly[in_years], totals[["source", "location", "year", "sex", "age", "all_causes"]]


def _described(reports: pd.DataFrame, *position: np.ndarray) -> pd.DataFrame:
    report, sex, age = position
    described = reports.drop(columns=["coding", "nested", "scope"])
    described = described.astype({name: "category" for name in TEXTS if name in described})
    return (
        described.iloc[report]
        .reset_index(drop=True)
        .assign(
            sex=pd.Categorical.from_codes(sex, pd.Index(SEXES)),
            age=np.array(AGES, dtype=np.int16)[age],
        )
    )


def by_year(cells: pd.DataFrame) -> pd.DataFrame:
    """A row for each year of a row's period, with an even share of its counts."""
    length = (cells["year_end"] - cells["year_start"] + 1).to_numpy()
    yearly = cells.iloc[np.repeat(np.arange(len(cells)), length)].reset_index(drop=True)
    offset = np.arange(len(yearly)) - np.repeat(np.cumsum(length) - length, length)
    additive = [name for name in ADDITIVE if name in yearly]
    yearly[additive] = yearly[additive].div(np.repeat(length, length), axis=0)
    yearly["year"] = (yearly["year_start"] + offset).astype(np.int16)
    return yearly.drop(columns=["year_start", "year_end"])


def join_sources(tables: list[pd.DataFrame], source_order: list[str]) -> pd.DataFrame:
    """One table, with `priority`: the source's place in the configuration."""
    tables = [table.astype(dict.fromkeys(TEXTS, "category")) for table in tables]
    for name in TEXTS:
        labels = sorted({label for table in tables for label in table[name].cat.categories})
        for table in tables:
            table[name] = table[name].cat.set_categories(labels)
    joined = pd.concat(tables, ignore_index=True)
    joined["sex"] = pd.Categorical(joined["sex"], SEXES)
    places = pd.Index(source_order).get_indexer(joined["source"].cat.categories)
    return joined.assign(priority=places[joined["source"].cat.codes])
