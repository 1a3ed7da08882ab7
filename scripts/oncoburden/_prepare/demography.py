"""Population and all-cause death rates for every location, year, sex and five-year age group.

A source is an array over location, year, sex and its own ages, which may be finer than ours. It
holds the study's locations and years, and is NaN where it has no age profile.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, AGES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.open_ages import continue_rates, divide_people

Sources = Mapping[str, xr.DataArray]

ROUNDED_TO_ZERO = 0.25
"""Persons in a cell published as 0: the middle of the values that round to it."""

_SUM_TOLERANCE = 0.01


def demography(
    populations: Sources, death_rates: Sources, locations: Locations, account: Account
) -> xr.Dataset:
    """The first source that has a location, year and sex supplies all its ages.

    Without any source of death rates, they are NaN.
    """
    populations = _to_the_oldest_age(populations, locations, account)
    grouped = {name: _sum_ages(source) for name, source in populations.items()}
    given = _first_available(grouped, "population", account)
    _require(given, locations.is_leaf, "population", populations)
    population = _replace_zeros(given, locations, account)

    rate = xr.full_like(population, np.nan)
    if death_rates:
        averaged = {}
        for name, source in death_rates.items():
            rates = continue_rates(name, source, _sum_units(population, locations), account)
            averaged[name] = _sum_ages(rates * _age_shares(rates, populations))
        rate = _first_available(averaged, "death rates", account)
        rate = _inherit_rates(rate, locations, account)
        _require(rate, locations.is_leaf, "death rates", death_rates)

    deaths = _sum_units(rate * population, locations)
    population = _sum_units(population, locations)
    _compare_with_units(given, population, locations, account)
    dataset = xr.Dataset({"population": population, "death_rate": deaths / population})
    return dataset.drop_attrs().assign_coords(locations.coordinates())


def population_alone(sources: Sources, locations: Locations, account: Account) -> xr.DataArray:
    """For a result that needs no death rates."""
    sources = _to_the_oldest_age(sources, locations, account)
    given = _first_available({k: _sum_ages(v) for k, v in sources.items()}, "population", account)
    _require(given, locations.is_leaf, "population", sources)
    return _sum_units(_replace_zeros(given, locations, account), locations).drop_attrs()


def _to_the_oldest_age(sources: Sources, locations: Locations, account: Account) -> Sources:
    """An open group such as 85+ takes its pattern from the same place, or else from its country."""
    if all(source["age"][-1] >= AGES[-1] for source in sources.values()):
        return sources
    finer = [_sum_ages(source) for source in sources.values() if source["age"][-1] >= AGES[-1]]
    finer += [source.copy(data=source.to_numpy()[_countries(locations)]) for source in finer]
    return {name: divide_people(name, source, finer, account) for name, source in sources.items()}


def _group_of(ages: NDArray[np.integer]) -> NDArray[np.integer]:
    return np.minimum(ages // AGE_WIDTH, len(AGES) - 1)


def _sum_ages(source: xr.DataArray) -> xr.DataArray:
    sums = np.add.reduceat(source.to_numpy(), np.searchsorted(source["age"], AGES), axis=-1)
    return source.sel(age=list(AGES)).copy(data=sums)


def _age_shares(rates: xr.DataArray, populations: Sources) -> NDArray[np.float64]:
    """The share of its five-year group that each age of `rates` holds.

    It comes from the first population that has those ages and somebody in the group. Failing that,
    it is the share in the stationary population that the rates themselves imply.
    """
    ages = rates["age"].to_numpy()
    shares = np.ones(rates.shape)
    for group in np.flatnonzero(np.bincount(_group_of(ages)) > 1):
        inside = _group_of(ages) == group
        end = AGES[group + 1] if group + 1 < len(AGES) else np.inf
        weights = _person_years(rates.to_numpy()[..., inside], np.diff([*ages[inside], end]))
        for population in reversed(list(populations.values())):
            part = population.isel(age=_group_of(population["age"].to_numpy()) == group)
            if np.isin(ages[inside], part["age"]).all():
                starts = np.searchsorted(part["age"], ages[inside])
                persons = np.add.reduceat(part.to_numpy(), starts, axis=-1)
                weights = np.where(persons.sum(axis=-1, keepdims=True) > 0, persons, weights)
        shares[..., inside] = weights / weights.sum(axis=-1, keepdims=True)
    return shares


def _person_years(rates: NDArray[np.float64], widths: NDArray[np.float64]) -> NDArray[np.float64]:
    """L = l (1 − exp(−m w)) / m, with the rate m constant over each age's width w."""
    surviving = np.exp(-rates * widths)
    entering = np.ones_like(rates)
    entering[..., 1:] = np.cumprod(surviving[..., :-1], axis=-1)
    return entering * (1 - surviving) / rates


def _first_available(sources: Sources, what: str, account: Account) -> xr.DataArray:
    combined = xr.full_like(next(iter(sources.values())), np.nan)
    for position, (name, source) in enumerate(sources.items()):
        added = int((combined.isnull() & source.notnull()).any(["sex", "age"]).sum())
        if note := source.attrs.get("note"):
            if added:
                account.notify(name, note)
        elif position:
            account.notify(
                name, f"Supplies {what} for {added:,} location-years that earlier sources lack."
            )
        combined = combined.fillna(source)
    return combined


def _require(values: xr.DataArray, needed: NDArray[np.bool_], what: str, sources: Sources) -> None:
    missing = values.isel(location=needed).isnull().any("age")
    if not missing.any():
        return
    places = missing["location"][missing.any(["year", "sex"])].to_numpy().tolist()
    first = missing.sel(location=places[0])
    years = first["year"][first.any("sex")].to_numpy().tolist()
    sexes = " and ".join(first["sex"][first.any("year")].to_numpy())
    files = ", ".join(source.attrs["path"] for source in sources.values())
    others = f" Also incomplete: {_some(places[1:])}." if places[1:] else ""
    raise InputError(
        f"{files}: no {what} for {places[0]} ({sexes}) in {_some(years)}.{others} Add the rows or "
        "another source, or narrow `years`, `prepare.first_year` or the locations. "
        "The UN's layouts find a location by its m49 code."
    )


def _replace_zeros(given: xr.DataArray, locations: Locations, account: Account) -> xr.DataArray:
    zero = (given == 0).isel(location=locations.is_leaf)
    if zero.any():
        account.notify(
            "population",
            f"{int(zero.sum()):,} of {zero.size:,} cells, in "
            f"{int(zero.any(['year', 'sex', 'age']).sum())} locations and from age "
            f"{int(zero['age'][zero.any(['location', 'year', 'sex'])].min())}, are published as 0. "
            f"Each is taken to hold {ROUNDED_TO_ZERO} persons, so that its rates are defined.",
        )
    return given.where(given != 0, ROUNDED_TO_ZERO)


def _countries(locations: Locations) -> NDArray[np.intp]:
    return locations.codes.get_indexer(pd.Index(locations.table["country"]))


def _inherit_rates(rate: xr.DataArray, locations: Locations, account: Account) -> xr.DataArray:
    national = rate.to_numpy()[_countries(locations)]
    filled = rate.fillna(rate.copy(data=national))
    inherited = (rate.isnull() & filled.notnull()).any(["sex", "age"])
    if inherited.any():
        units = locations.codes[inherited.any("year").to_numpy()].tolist()
        account.notify(
            "death rates",
            f"Units without their own take their country's, in {int(inherited.sum()):,} "
            f"location-years: {_some(units)}.",
        )
    return filled


def _sum_units(counts: xr.DataArray, locations: Locations) -> xr.DataArray:
    is_unit = ~locations.is_country
    values = counts.to_numpy().copy()
    values[~locations.is_leaf] = 0
    np.add.at(values, _countries(locations)[is_unit], values[is_unit])
    return counts.copy(data=values)


def _compare_with_units(
    given: xr.DataArray, summed: xr.DataArray, locations: Locations, account: Account
) -> None:
    """A gap between a country and its units usually means that a unit was left out."""
    for country in locations.codes[~locations.is_leaf]:
        of_units, own = (
            values.sel(location=country).to_numpy().sum(axis=(1, 2)) for values in (summed, given)
        )
        gap = np.nan_to_num(of_units / own - 1)
        worst = int(np.abs(gap).argmax())
        if abs(gap[worst]) > _SUM_TOLERANCE:
            account.notify(
                "population",
                f"{country} is the sum of its units, which differs from its own rows by up to "
                f"{gap[worst]:+.1%} (in {int(given['year'][worst])}). Is a unit missing?",
            )


def _some(items: list[str] | list[int], shown: int = 8) -> str:
    more = f" and {len(items) - shown} more" if len(items) > shown else ""
    return ", ".join(map(str, items[:shown])) + more
