"""Labelled arrays in the groups of a NetCDF file, each of which xarray opens as a dataset.

They are written with netCDF4, so that every group has dimensions of its own, and so that a step
whose formula has no arrays need not import xarray.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import netCDF4
import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    import xarray as xr

Groups = Mapping[str, "xr.Dataset"]
"""By the path of a group, such as `posterior` or `global_from_15/ensemble`."""


def write_variable(
    group: netCDF4.Dataset, name: str, dims: Sequence[str], values: ArrayLike
) -> None:
    """Add an array of numbers, flags or text, and any of its dimensions that the group lacks."""
    array = np.asarray(values)
    for dim, size in zip(dims, array.shape, strict=True):
        if dim not in group.dimensions:
            group.createDimension(dim, size)
    if array.dtype.kind in "UO":
        group.createVariable(name, str, tuple(dims))[...] = array.astype(object)
        return
    is_flag = array.dtype == bool
    kind = np.dtype("i1") if is_flag else array.dtype
    variable = group.createVariable(name, kind, tuple(dims), fill_value=False)
    if is_flag:
        # NetCDF has no booleans. This is how xarray marks them.
        variable.setncattr("dtype", "bool")
    variable[...] = array


def write_groups(file: netCDF4.Dataset, groups: Groups) -> None:
    """Add each dataset as a group, with its attributes and without those of its variables."""
    for path, dataset in groups.items():
        group = file.createGroup(path)
        group.setncatts(dataset.attrs)
        if others := sorted(map(str, set(dataset.coords) - set(dataset.dims))):
            group.setncattr("coordinates", " ".join(others))
        for name in [*sorted(dataset.coords, key=str), *dataset.data_vars]:
            variable = dataset.variables[name]
            write_variable(group, str(name), list(map(str, variable.dims)), variable.to_numpy())


class StoredGroups(Groups):
    """The groups of a file, which are all read when the first is asked for."""

    def __init__(self, path: Path) -> None:
        self._path = path

    @cached_property
    def _groups(self) -> Groups:
        with netCDF4.Dataset(self._path) as file:
            file.set_auto_maskandscale(False)
            return {group.path[1:]: _dataset(group) for group in _with_arrays(file)}

    def __getitem__(self, path: str) -> "xr.Dataset":
        return self._groups[path]

    def __iter__(self) -> Iterator[str]:
        return iter(self._groups)

    def __len__(self) -> int:
        return len(self._groups)


def _with_arrays(parent: netCDF4.Dataset) -> Iterator[netCDF4.Group]:
    """The groups below `parent`, at any depth, but for those that only hold other groups."""
    for group in parent.groups.values():
        if group.variables:
            yield group
        yield from _with_arrays(group)


def _dataset(group: netCDF4.Group) -> "xr.Dataset":
    import xarray as xr

    attributes = {name: group.getncattr(name) for name in group.ncattrs()}
    coordinates = attributes.pop("coordinates", "").split()
    variables = {name: (own.dimensions, _values(own)) for name, own in group.variables.items()}
    return xr.Dataset(variables, attrs=attributes).set_coords(coordinates)


def _values(variable: Any) -> np.ndarray:
    kind = str if variable.dtype is str else bool if "dtype" in variable.ncattrs() else None
    return np.asarray(variable[...], dtype=kind)
