"""A volume of CI5 as one set of cases and person-years for each country, with its histologies."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import ALL_BUT_SKIN
from oncoburden._settings.count_sources import Ci5
from oncoburden._sources.ci5_files import UNKNOWN_AGE_GROUP, WITHIN_SITE, read_volume
from oncoburden._sources.ci5_populations import populations

_WANTED = "C00-C25,C32,C50"


def read_registry_sites(spec: Ci5, data: Path, locations: Locations) -> xr.Dataset:
    """`cases` over location, sex, age and code, and `person_years` over the first three.

    The codes are those of the organs that alcohol acts on, their histologies and `ALL_BUT_SKIN`.
    """
    volume = read_volume(spec, data, histologies=True)
    country = _countries(populations(volume.registries, locations), locations)
    if country.empty:
        raise InputError(
            f"{data / spec.path} has no registry in a location of the study. Use another source."
        )
    names = {code: _name(code) for code in volume.cells["code"].cat.categories}
    kept = pd.Index([code for code, name in names.items() if name])
    cells = volume.cells[volume.cells["id"].isin(country.index) & volume.cells["code"].isin(kept)]
    at = (
        country.index.get_indexer(pd.Index(cells["id"])),
        pd.Index(SEXES).get_indexer(pd.Index(cells["sex"])),
        cells["age"].to_numpy() - 1,
        kept.get_indexer(pd.Index(cells["code"])),
    )
    shape = len(country), len(SEXES), UNKNOWN_AGE_GROUP, len(kept)
    cases, person_years = np.zeros(shape), np.zeros(shape)
    np.add.at(cases, at, cells["count"].to_numpy())
    np.add.at(person_years, at, cells["py"].to_numpy())
    cases, person_years = _on_our_ages(cases, person_years.max(axis=-1, keepdims=True))
    dims = ("location", "sex", "age", "code")
    registries = xr.Dataset(
        {"cases": (dims, cases), "person_years": (dims[:-1], person_years[..., 0])},
        {"location": country.tolist(), "sex": list(SEXES), "age": list(AGES)},
    )
    return registries.groupby("location").sum().assign_coords(code=[names[code] for code in kept])


def _name(code: str) -> str:
    if code == WITHIN_SITE:
        return ""
    codes = icd.parse(code.partition(":")[0], "icd10")
    solid = icd.parse("C00-C43,C45-C75", "icd10")
    if codes & solid == solid and not codes & icd.untyped_skin("icd10"):
        return ALL_BUT_SKIN
    return "" if codes & ~icd.parse(_WANTED, "icd10") else code


def _countries(registries: pd.DataFrame, locations: Locations) -> pd.Series:
    """The country of each registry that no other contains."""
    registries = registries[registries["location"] != ""]
    country = registries["location"].map(locations.table.set_index("location")["country"])
    is_national = (registries["population"] == "") & (registries["location"] == country)
    known = pd.MultiIndex.from_frame(registries[["location", "population"]])
    is_part = pd.MultiIndex.from_frame(registries[["location", "part_of"]]).isin(known)
    return country[is_national | ~(is_part | country.isin(country[is_national]))]


def _on_our_ages(cases: np.ndarray, person_years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Unknown ages are shared among the known, and an open group evenly among its ages."""
    known = cases[:, :, :-1].sum(axis=2, keepdims=True)
    cases = cases[:, :, :-1] * (1 + cases[:, :, -1:] / np.maximum(known, 1))
    groups = np.arange(UNKNOWN_AGE_GROUP - 1)[:, None]
    own = np.maximum.accumulate(np.where(person_years[:, :, :-1] > 0, groups, 0), axis=2)
    own = own.take(range(len(AGES)), axis=2, mode="clip")
    sharers = (own == own.swapaxes(2, 3)).sum(axis=3, keepdims=True)
    return (
        np.take_along_axis(cases, own, axis=2) / sharers,
        np.take_along_axis(person_years, own, axis=2) / sharers,
    )
