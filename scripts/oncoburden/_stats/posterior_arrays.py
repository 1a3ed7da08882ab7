"""A fitted Gaussian process as labelled arrays, from which it is drawn again without its data."""

import numpy as np
import xarray as xr

from oncoburden._core.grid import DIMS
from oncoburden._stats.by_age_process import ByAgeProcess
from oncoburden._stats.joint_process import JointProcess
from oncoburden._stats.joint_series import ERRORS
from oncoburden._stats.level_errors import LevelErrors
from oncoburden._stats.observations import Frame, Posterior
from oncoburden._stats.surfaces import PARTS, Surfaces


def posterior_arrays(posterior: Posterior) -> xr.Dataset:
    """The arrays of either process, on the model's scale. The attribute `process` says which."""
    if isinstance(posterior, ByAgeProcess):
        return _by_age_arrays(posterior)
    assert isinstance(posterior, JointProcess)
    return _joint_arrays(posterior)


def posterior_of(arrays: xr.Dataset) -> Posterior:
    """The process that `posterior_arrays` was given."""
    return (
        _by_age_process(arrays) if arrays.attrs["process"] == "by_age" else _joint_process(arrays)
    )


def _by_age_arrays(process: ByAgeProcess) -> xr.Dataset:
    variables = {
        "mean": (DIMS, process.mean),
        "prior_covariance": (("year", "other_year"), process.covariance),
        "data_precision": (("location", "sex", "age", "year"), process.precision),
    }
    return xr.Dataset(variables, process.frame.coordinates, {"process": "by_age"})


def _by_age_process(arrays: xr.Dataset) -> ByAgeProcess:
    return ByAgeProcess(
        Frame.of(arrays),
        mean=arrays["mean"].to_numpy(),
        covariance=arrays["prior_covariance"].to_numpy(),
        precision=arrays["data_precision"].to_numpy(),
    )


def _joint_arrays(process: JointProcess) -> xr.Dataset:
    """A series is a location and sex with data, which it gives as positions along those axes."""
    location, sex = np.array(list(process.roots)).T
    level, place = np.array(process.levels.effects).T
    variables = {
        "mean": (DIMS, process.mean),
        "surfaces": (("year", "age", "surface"), process.surfaces.values),
        "surface_part": ("surface", process.surfaces.part),
        "sd": ("part", process.sds),
        "level_is_assumed": process.level_is_assumed,
        "level_loading": (("sex", "location", "effect"), process.levels.loading),
        "effect_level": ("effect", level),
        "effect_place": ("effect", place),
        "series_location": ("series", location),
        "series_sex": ("series", sex),
        "series_root": (("series", "surface", "normal"), np.array(list(process.roots.values()))),
        "term_shift": ("term", np.array(list(process.shifts.values()), dtype=float)),
        "term_errors": ((*DIMS, "term"), process.term_errors),
    }
    labels = {"part": [*PARTS, *ERRORS], "term": np.array(list(process.shifts), dtype=str)}
    return xr.Dataset(variables, process.frame.coordinates | labels, {"process": "joint"})


def _joint_process(arrays: xr.Dataset) -> JointProcess:
    def pairs(first: str, second: str) -> list[tuple]:
        return list(zip(arrays[first].values.tolist(), arrays[second].values.tolist(), strict=True))

    series = pairs("series_location", "series_sex")
    return JointProcess(
        Frame.of(arrays),
        surfaces=Surfaces(arrays["surfaces"].to_numpy(), arrays["surface_part"].to_numpy()),
        levels=LevelErrors(
            arrays["level_loading"].to_numpy(), pairs("effect_level", "effect_place")
        ),
        mean=arrays["mean"].to_numpy(),
        sds=arrays["sd"].to_numpy(),
        level_is_assumed=bool(arrays["level_is_assumed"]),
        roots=dict(zip(series, arrays["series_root"].to_numpy(), strict=True)),
        shifts=dict(pairs("term", "term_shift")),
        term_errors=arrays["term_errors"].to_numpy(),
    )
