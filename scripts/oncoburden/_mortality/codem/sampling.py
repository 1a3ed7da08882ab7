"""An ensemble's draws of the log rate, one location at a time, from its arrays alone."""

import numpy as np
import xarray as xr

from oncoburden._core.array_groups import Groups
from oncoburden._mortality.codem.domain import LOG_RATE, RESPONSES, Singles, bounded_log_rate
from oncoburden._mortality.codem.process import PosteriorPaths
from oncoburden._stats.observations import Sampler, Streams
from oncoburden._stats.posterior_arrays import posterior_of


def log_rate_sampler(arrays: Groups, streams: Streams) -> Sampler:
    """A location's draws, as (age, year, draw), by its position among the model's locations.

    The group `ensemble` has `component_mean`, `component_of_draw` and `log_all_cause_rate`. The
    rest depends on its attribute `uncertainty`.
    """
    is_joint = arrays["ensemble"].attrs["uncertainty"] == "joint"
    return (_joint_sampler if is_joint else _published_sampler)(arrays, streams)


def _joint_sampler(arrays: Groups, streams: Streams) -> Sampler:
    """A draw is its component's mean + `scale` · (`gap` · z + a `posterior` draw − `offset`)."""
    ensemble, posterior = arrays["ensemble"], arrays["posterior"]
    codes = ensemble["location"].values.tolist()
    means, source = ensemble["component_mean"].values, ensemble["component_of_draw"].values
    gap, offset, scale, ceiling = (
        ensemble[name].values[..., None]
        for name in ("gap", "offset", "scale", "log_all_cause_rate")
    )
    errors = posterior_of(posterior).sampler(_years(ensemble, posterior), len(source), streams)

    def sample(location: int) -> Singles:
        stream = streams("gap", codes[location])
        values = gap[location] * stream.standard_normal(len(source), dtype=np.float32)
        values += errors(location)[:, 0].swapaxes(0, 1)
        values -= offset[location]
        values *= scale[location]
        values += means[location].take(source, axis=-1)
        return bounded_log_rate(values, LOG_RATE, ceiling[location])

    return sample


def _published_sampler(arrays: Groups, streams: Streams) -> Sampler:
    """A draw is its component's mean plus an error, both on the scale of `component_response`.

    If `component_is_linear`, the error is `age_error` + `covariates` · `slope_error`. Otherwise it
    is a path of `component_amplitude`, from the group that has the name of the response.
    """
    ensemble = arrays["ensemble"]
    codes, source = ensemble["location"].values.tolist(), ensemble["component_of_draw"].values
    means, amplitudes, covariates, age_error, slope_error = (
        ensemble[name].values
        for name in (
            "component_mean",
            "component_amplitude",
            "covariates",
            "age_error",
            "slope_error",
        )
    )
    batch, response, is_linear = (
        ensemble[f"component_{name}"].values[source] for name in ("batch", "response", "is_linear")
    )
    ceiling = ensemble["log_all_cause_rate"].values[..., None]
    processes = {number: PosteriorPaths(arrays[RESPONSES[number]]) for number in set(response)}
    years = _years(ensemble, arrays[RESPONSES[response[0]]])
    # A location's paths come from one stream, so they are drawn a batch at a time, in this order.
    turn = 2 * batch + ~is_linear
    turns = [np.flatnonzero(turn == number) for number in np.unique(turn)]

    def sample(location: int) -> Singles:
        stream = streams("paths", codes[location])
        values = np.empty((*ceiling.shape[1:3], len(source)), dtype=np.float32)
        for own in turns:
            if is_linear[own[0]]:
                error = age_error[:, None, own] + covariates[location] @ slope_error[:, own]
            else:
                amplitude = amplitudes[location][:, source[own]]
                error = processes[response[own[0]]].draw(location, amplitude, stream)[:, years]
            drawn = means[location][..., source[own]] + error
            values[..., own] = bounded_log_rate(drawn, response[own[0]], ceiling[location])
        return values

    return sample


def _years(ensemble: xr.Dataset, process: xr.Dataset) -> slice:
    """Where the years of the draws lie among those that the process was fitted to."""
    first = process["year"].values.tolist().index(ensemble["year"].values[0])
    return slice(first, first + ensemble.sizes["year"])
