"""The cases of each site by country, sex and age, from whichever groups of codes a source has."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core import icd
from oncoburden._core.draws import DrawSource
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS, AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import ALL_BUT_SKIN
from oncoburden._reference.causes import ALL_CANCERS
from oncoburden._risk.alcohol_cases.groups import spread_over_groups, sums_by_row
from oncoburden._risk.alcohol_cases.regions import count_and_names
from oncoburden._risk.alcohol_cases.registries import Registries, partition
from oncoburden._risk.alcohol_cases.sites import Site, sites
from oncoburden._stats.kernels import Floats

ALL = "all"

Counts = dict[str, Floats]
"""By group of ICD-10 codes, over country, sex and age. A country without cases is NaN."""

_FIRST_NEEDED_AGE = 25
_ROUNDING = 1
_DISAGREEMENT = 0.02


def from_registries(registries: Registries, population: Floats, account: Account) -> Counts:
    account.notify(
        "alcohol_cases",
        "The cases are a stand-in for national estimates: registries' rates, of their own years "
        "and areas, times the population. The intervals do not include their error.",
    )
    groups = [*(site.codes for site in sites().values()), ALL_BUT_SKIN]
    rates = {codes: registries.rates(codes) for codes in groups}
    return {codes: rate * population for codes, rate in rates.items() if rate is not None}


def mean_incidence(file: DrawSource, year: int, locations: Locations) -> Floats:
    """Over country, sex and age."""
    at, blocks = file.grid.years.index(year), file.grid.blocks()
    means = np.concatenate([file[block][:, at].mean(axis=-1) for block in blocks])
    owners = locations.table.set_index("location")["country"][list(file.grid.locations)]
    is_part = locations.codes[locations.is_country].to_numpy()[:, None] == owners.to_numpy()
    return np.tensordot(is_part, means.astype(float), 1)


def from_incidence(incidence: Mapping[str, Floats], account: Account) -> Counts:
    """`incidence` is by cause."""
    account.notify(
        "alcohol_cases",
        "The cases are the means of the study's incidence. The intervals do not include its error.",
    )
    counts = {s.cause_codes: incidence[s.cause] for s in sites().values() if s.cause in incidence}
    if ALL_CANCERS in incidence:
        counts[ALL_BUT_SKIN] = incidence[ALL_CANCERS]
    return counts


def from_table(
    table: pd.DataFrame,
    countries: pd.Index,
    registries: Registries,
    population: Floats,
    account: Account,
) -> Counts:
    """A row that holds several sexes or ages is split by the registries' rates."""
    file, counts = table.attrs.get("file"), {}
    is_present = countries.isin(table["location"])
    if not is_present.all():
        absent = count_and_names(countries[~is_present])
        account.notify("alcohol_cases", f"Countries without cases, left out of totals: {absent}.")
    table = table.assign(position=countries.get_indexer(pd.Index(table["location"])))
    for codes, rows in table.groupby("codes"):
        sexes = next((s.sexes for s in sites().values() if s.codes == codes), SEXES)
        occurs = np.isin(SEXES, sexes)[:, None]
        weights = (population * occurs)[..., None]
        values = rows[["cases"]].to_numpy()
        cases = spread_over_groups(rows, values, weights)[..., 0]
        if _depends_on_weights(rows, cases, weights):
            rates = registries.rates(str(codes))
            if rates is None:
                raise InputError(
                    f"{file}: the cases of {codes} are not all by sex and five-year age. Give them "
                    "so, or name a source of rates to split them by in alcohol_cases.registries."
                )
            account.notify(
                "alcohol_cases", "Cases are split by sex and age with registries' rates."
            )
            cases = spread_over_groups(rows, values, weights * rates[..., None])[..., 0]
        is_needed = is_present[:, None, None] & occurs & (np.array(AGES) >= _FIRST_NEEDED_AGE)
        for wrong, complaint in (
            (np.isnan(cases) & is_needed, "has no row. Add one, with 0 if there are no cases"),
            (
                cases < -_ROUNDING,
                "is within a total that is less than its parts. Correct the total",
            ),
        ):
            for country, sex, age in np.argwhere(wrong)[:1]:
                cell = f"{countries[country]}, {codes}, {SEXES[sex]}, {AGE_LABELS[age]}"
                raise InputError(f"{file}: {cell} {complaint}.")
        if np.isnan(cases[is_present][:, occurs[:, 0]]).any():
            account.notify("alcohol_cases", "Ages under 25 without a row of cases count as 0.")
        cases = np.nan_to_num(cases).clip(0)
        is_met = np.isclose(sums_by_row(rows, cases), values[:, 0], _DISAGREEMENT, _ROUNDING)
        if unmet := rows["location"][~is_met].unique().tolist():
            account.notify(
                "alcohol_cases",
                f"Totals of {codes} that differ from what the narrower rows give, and are not "
                f"used, are in these countries: {count_and_names(unmet)}.",
            )
        counts[str(codes)] = np.where(is_present[:, None, None], cases, np.nan)
    return counts


def _depends_on_weights(rows: pd.DataFrame, cases: Floats, weights: Floats) -> bool:
    """Whether any split matters. One among the young, or among the old, does not."""
    tilt = np.clip(AGES, _FIRST_NEEDED_AGE - 1, 75) * np.array([[1], [101]])
    tilted = spread_over_groups(rows, rows[["cases"]].to_numpy(), weights * tilt[..., None])[..., 0]
    return not np.allclose(cases, tilted, atol=1e-6, equal_nan=True)


def site_cases(
    counts: Counts, registries: Registries, countries: pd.Index, account: Account
) -> xr.Dataset:
    """Over site, country, sex and age: `cases`, and those of them that alcohol can cause.

    Sites that cannot be estimated, and countries without cases, are left out.
    """
    found = {ALL: (counts[ALL_BUT_SKIN],) * 2} if ALL_BUT_SKIN in counts else {}
    if not found:
        account.notify(
            ALL, "The share of all cancers is not estimated: the cases do not cover every cancer."
        )
    for site in sites().values():
        try:
            cases = _cases_of(site, counts, registries) * np.isin(SEXES, site.sexes)[:, None]
            found[site.slug] = cases, cases * _susceptible_share(site, registries)
        except LookupError as reason:
            account.notify(site.slug, f"Not estimated, nor is any total that holds it: {reason}.")
    if not found.keys() - {ALL}:
        reasons = "; ".join(message for subject, message in account.notices if subject in sites())
        raise InputError(f"alcohol_cases: no site can be estimated. {reasons}")
    dims = ("site", "location", "sex", "age")
    cases, susceptible = (np.stack(arrays) for arrays in zip(*found.values(), strict=True))
    labels = list(found), countries.tolist(), list(SEXES), list(AGES)
    dataset = xr.Dataset(
        {"cases": (dims, cases), "susceptible": (dims, susceptible)},
        dict(zip(dims, labels, strict=True)),
    )
    return dataset.dropna("location")


def _cases_of(site: Site, counts: Counts, registries: Registries) -> Floats:
    if parts := partition(site.codes, counts):
        return np.sum([counts[part] for part in parts], axis=0)
    own = icd.parse(site.codes, "icd10")
    for codes, cases in counts.items():
        if codes != ALL_BUT_SKIN and not own & ~icd.parse(codes, "icd10"):
            share = registries.subsite_share(site.codes, codes)
            if share is None:
                raise LookupError(
                    f"no source in alcohol_cases.registries tells {site.codes} from {codes}"
                )
            return cases * share
    raise LookupError(f"the cases do not include {site.codes} (the cause {site.cause})")


def _susceptible_share(site: Site, registries: Registries) -> Floats | float:
    share = registries.histology_share(site.codes, site.histology) if site.histology else 1.0
    if share is None:
        raise LookupError("no source in alcohol_cases.registries has histologies, as CI5 X has")
    return share
