"""The steps of `oncoburden add`: describe the files, read them so, show the result, write it."""

import os
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from oncoburden._cli.add.config_text import as_yaml, write_settings
from oncoburden._cli.add.describe import described_sources
from oncoburden._cli.add.draft import Kind, Proposal, Request
from oncoburden._cli.add.place import places_among
from oncoburden._cli.add.publishers import publishers_source
from oncoburden._cli.add.questions import Asker
from oncoburden._cli.add.samples import by_layout
from oncoburden._cli.add.sheets import samples_of
from oncoburden._cli.add.trial import TriedSource, refuse_overlaps, show_trial, tried, validated
from oncoburden._cli.check.settings import check_settings
from oncoburden._cli.configuration import DEFAULT_FILE, merged_settings
from oncoburden._cli.terminal import listed, say, say_wrapped
from oncoburden._core.counts import Counts
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.study import ESTIMATED_CAUSES, Study
from oncoburden._sources.labels import PERIOD, parse_period
from oncoburden._sources.locations import default_locations, listed_locations, read_locations
from oncoburden._sources.registry import Reading

_ANY_YEAR = (1950, 2100)


def add_sources(
    files: Sequence[str], kind: Kind, location: str | None, year: str | None, yes: bool
) -> None:
    """Add a source for each layout among `files`. Nothing is written unless all can be read."""
    file = Path(DEFAULT_FILE)
    config = merged_settings([file], None) if _has_settings(file) else {}
    _check_arguments(files, year, config)
    keys = _lacking_keys(config, location)
    study = check_settings(config | keys, str(file)).study
    folder, places = Path(study.data_dir or "."), _study_places(study, config)
    populations = [s for s in study.sources_of("population").values() if s.reader == "population"]
    asker = Asker(may_ask=not yes)
    first, last = study.model_years if "years" in config else _ANY_YEAR
    place, years = _asked_place(location, places), range(first, last + 1)
    request = Request(kind, place, year, places, populations, years, asker)
    reading = Reading(folder, places, Account("read"), years, ESTIMATED_CAUSES)

    trials: dict[str, TriedSource] = {}
    for proposal in _proposals(files, request, folder):
        name = _free_name(kind, {*(config.get("sources") or ()), *trials})
        trials[name] = tried(name, proposal, reading, asker)
        _refuse_if_added(trials[name], study)
        show_trial(name, trials[name], reading.locations)
    refuse_overlaps(list(trials.values()))
    if "years" not in config and study.mode == "observed":
        keys |= _years_counted(trials.values())
    if keys:
        say("\nThe study lacks these settings, which are added too", "bold")
        say_wrapped("  ", as_yaml(keys))
    if not yes:
        asker.insist(f"Write this to {file}?")
    write_settings(file, keys, {name: trial.settings for name, trial in trials.items()})
    say(f"\nAdded {listed(trials)} to {file}.", "bold")
    say("Add any other files, then run `oncoburden check`.")


def _has_settings(file: Path) -> bool:
    """Tell whether a configuration exists and holds more than comments."""
    text = file.read_text("utf-8-sig", errors="replace") if file.exists() else ""
    return any(line.partition("#")[0].strip() not in ("", "---") for line in text.splitlines())


def _check_arguments(files: Sequence[str], year: str | None, config: Mapping[str, Any]) -> None:
    for file in files:
        if not Path(split_part(file)[0]).is_file():
            raise InputError(f"there is no file {file}. Give its path from this folder.")
    if config.get("simulate") is not None:
        raise InputError(
            f"{DEFAULT_FILE} is of a simulated study. Remove `simulate`, or use another folder."
        )
    if not isinstance(config.get("sources") or {}, Mapping):
        raise InputError(f"{DEFAULT_FILE}: `sources` is not valid. `oncoburden check` says why.")
    try:
        if year is not None:
            parse_period(year)
    except ValueError as error:
        raise InputError(f'--year "{year}" {error}.') from None


def _lacking_keys(config: Mapping[str, Any], location: str | None) -> dict[str, Any]:
    """Give a study the settings that it lacks. A new one is national, and of every cancer."""
    keys: dict[str, Any] = {} if config else {"mode": "observed", "causes": "all"}
    if "data_dir" not in config:
        keys["data_dir"] = "."
    sources = [own for own in (config.get("sources") or {}).values() if isinstance(own, Mapping)]
    has_places = "locations" in config or any(own.get("reader") == "locations" for own in sources)
    if location and not has_places and (keys | dict(config)).get("mode") == "observed":
        keys["locations"] = [location]
    return keys


def _study_places(study: Study, config: Mapping[str, Any]) -> Locations:
    if study.locations:
        return listed_locations([place.model_dump() for place in study.locations])
    if config.get("locations"):
        raise InputError(f"{DEFAULT_FILE}: `locations` is not valid. `oncoburden check` says why.")
    for source in study.sources_of("locations").values():
        return read_locations(Path(study.data_dir or ".", source.path), source.encoding)
    return default_locations(study.round)


def _asked_place(location: str | None, places: Locations) -> str | None:
    """Find the study's code for the place of --location."""
    if not location:
        return None
    if found := places_among([location], places):
        return found[location]
    raise InputError(
        f"--location {location}: the study has no such place, only {listed(places.codes)}. "
        "Add it to `locations`."
    )


def _proposals(files: Sequence[str], request: Request, folder: Path) -> list[Proposal]:
    """Work out the sources: one for each file with a reader of its own, and one for each layout."""
    relative, proposals, others = partial(_from_folder, folder), [], []
    for sample in (one for file in dict.fromkeys(files) for one in samples_of(file, request)):
        if proposal := publishers_source(sample, request, relative):
            proposals.append(proposal)
        else:
            others.append(sample)
    # A source of survival has one file.
    for group in others if request.kind == "survival" else by_layout(others):
        proposals += described_sources(group, request, relative)
    return proposals


def _from_folder(folder: Path, path: str) -> str:
    """Write a path from `data_dir`, or in full if the file lies outside the study's folder."""
    file, part = split_part(path)
    # Links stay as they are, since the user chose to go through them.
    whole, base = Path(os.path.abspath(file)), Path(os.path.abspath(folder))  # noqa: PTH100
    can_go_up = whole.is_relative_to(Path.cwd()) and base.is_dir() and base == base.resolve()
    is_near = whole.is_relative_to(base) or can_go_up
    own = Path(os.path.relpath(whole, base) if is_near else whole).as_posix()
    return f"{own}#{part}" if part else own


def _free_name(kind: str, taken: Collection[str]) -> str:
    names = (f"{kind}_{number}" if number > 1 else kind for number in count(1))
    return next(name for name in names if name not in taken)


def _refuse_if_added(trial: TriedSource, study: Study) -> None:
    source = validated(trial.settings)
    for name, other in study.sources.items():
        if other == source:
            raise InputError(f"the source {name} reads this already, so nothing was written.")


def _years_counted(trials: Collection[TriedSource]) -> dict[str, list[int]]:
    """Give the setting `years` that spans the new counts, if there are any."""
    reports = [trial.content.reports for trial in trials if isinstance(trial.content, Counts)]
    years = [int(year) for own in reports for key in PERIOD for year in own[key]]
    return {"years": [min(years), max(years)]} if years else {}
