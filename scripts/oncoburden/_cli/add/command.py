"""Work out a source's settings, read it with them, show what came of that, and write them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from oncoburden._cli.add.config_text import as_yaml, write_settings
from oncoburden._cli.add.constants import places_among
from oncoburden._cli.add.describe import described_settings
from oncoburden._cli.add.draft import Kind, Request
from oncoburden._cli.add.publishers import publishers_settings
from oncoburden._cli.add.questions import Asker
from oncoburden._cli.add.samples import by_layout
from oncoburden._cli.add.sheets import samples_of
from oncoburden._cli.check.describe import content_lines
from oncoburden._cli.check.settings import check_settings
from oncoburden._cli.check.yearly_sums import show_counts, show_people
from oncoburden._cli.configuration import DEFAULT_FILE, merged_settings
from oncoburden._cli.terminal import listed, say, say_wrapped
from oncoburden._core.counts import Counts
from oncoburden._core.errors import InputError
from oncoburden._core.formats import declared_formats, split_part
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.rounds import overlaid
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.subtotals import recalculate_subtotals
from oncoburden._reference.packages import load_packages
from oncoburden._settings.any_source import AnySource
from oncoburden._settings.study import ESTIMATED_CAUSES, Study
from oncoburden._sources.labels import parse_period
from oncoburden._sources.locations import default_locations, listed_locations, read_locations
from oncoburden._sources.registry import Reading, read_source

_ANY_YEAR = (1950, 2100)
# A warning of the reader's that one setting answers: its sign, and the settings of each answer.
_DOUBTS: dict[str, dict[str, dict[str, Any]]] = {
    "`nested: true`": {
        "it is the total of its subsites": {"nested": True},
        "it means that no subsite was given": {"nested": False},
    },
    "at age 99": {
        "99 is an unknown age": {"labels": {"age": {"99": "unknown"}}},
        "99 is an age": {"labels": {"age": {"99": "99"}}},
    },
}


def add_sources(
    files: Sequence[str], kind: Kind, location: str | None, year: str | None, yes: bool
) -> None:
    """Add a source for each layout among `files`. Nothing is written unless all can be read."""
    file = Path(DEFAULT_FILE)
    config = merged_settings([file], None) if _has_settings(file) else {}
    _check_arguments(files, year, config)
    keys = _lacking_keys(config, location)
    study = check_settings(config | keys, str(file)).study
    folder, places = Path(study.data_dir or "."), _places(study, config)
    if location and not places_among([location], places):
        raise InputError(
            f"--location {location}: the study has no such place, only {listed(places.codes)}. "
            "Add it to `locations`."
        )
    populations = [s for s in study.sources_of("population").values() if s.reader == "population"]
    request = Request(kind, location, year, places, populations, Asker(may_ask=not yes))
    first, last = study.model_years if "years" in config else _ANY_YEAR
    reading = Reading(folder, places, Account("read"), range(first, last + 1), ESTIMATED_CAUSES)

    sources: dict[str, Any] = {}
    for settings, remarks in _drafts(files, request, folder):
        _refuse_if_added(settings, study)
        taken = {*(config.get("sources") or ()), *sources}
        name = next(n for n in (kind, *(f"{kind}_{i}" for i in range(2, 9999))) if n not in taken)
        sources[name], content = _tried(name, settings, remarks, reading, request.asker)
        if isinstance(content, Counts) and "years" not in config and study.mode == "observed":
            span = [
                *keys.get("years", ()),
                *content.reports["year_start"],
                *content.reports["year_end"],
            ]
            keys["years"] = [int(min(span)), int(max(span))]
    if keys:
        say("\nThe study lacks these settings, which are added too", "bold")
        say_wrapped("  ", as_yaml(keys))
    if not yes and request.asker.text(f"Write this to {file}? Answer yes or no.").lower() not in (
        "y",
        "yes",
    ):
        raise InputError("nothing was written.")
    write_settings(file, keys, sources)
    say(
        f"\nAdded {listed(sources)} to {file}. Add any other files, then run `oncoburden check`.",
        "bold",
    )


def _has_settings(file: Path) -> bool:
    lines = file.read_bytes().splitlines() if file.exists() else []
    return any(line.strip() and not line.lstrip().startswith(b"#") for line in lines)


def _check_arguments(files: Sequence[str], year: str | None, config: Mapping[str, Any]) -> None:
    for file in files:
        if not Path(split_part(file)[0]).is_file():
            raise InputError(f"there is no file {file}. Give its path from this folder.")
    if config.get("simulate") is not None:
        raise InputError(
            f"{DEFAULT_FILE} is of a simulated study. Remove `simulate`, or use another folder."
        )
    try:
        parse_period(year or "2019")
    except ValueError as error:
        raise InputError(f'--year "{year}" {error}.') from None


def _lacking_keys(config: Mapping[str, Any], location: str | None) -> dict[str, Any]:
    """A study that has no settings yet becomes a national one, of every cancer that it can."""
    keys: dict[str, Any] = {} if config else {"mode": "observed", "causes": "all"}
    if "data_dir" not in config:
        keys["data_dir"] = "."
    readers = [
        own.get("reader")
        for own in (config.get("sources") or {}).values()
        if isinstance(own, Mapping)
    ]
    is_national = (keys | dict(config)).get("mode") == "observed"
    if location and is_national and "locations" not in (*config, *readers):
        keys["locations"] = [location]
    return keys


def _places(study: Study, config: Mapping[str, Any]) -> Locations:
    if study.locations:
        return listed_locations([place.model_dump() for place in study.locations])
    if config.get("locations"):
        raise InputError(f"{DEFAULT_FILE}: `locations` is not valid. `oncoburden check` says why.")
    for source in study.sources_of("locations").values():
        return read_locations(Path(study.data_dir or ".", source.path), source.encoding)
    return default_locations(study.round)


def _drafts(
    files: Sequence[str], request: Request, folder: Path
) -> list[tuple[dict[str, Any], list[str]]]:
    relative, drafts, others = partial(_from_folder, folder), [], []
    for sample in (one for file in dict.fromkeys(files) for one in samples_of(file, request)):
        if settings := publishers_settings(sample, request, relative):
            drafts.append((settings, list[str]()))
        else:
            others.append(sample)
    # A source of survival has one file.
    groups = others if request.kind == "survival" else by_layout(others)
    return drafts + [described_settings(group, request, relative) for group in groups]


def _from_folder(folder: Path, path: str) -> str:
    """A path from `data_dir`, or in full if the file lies outside the study's folder."""
    file, part = split_part(path)
    whole, base = Path(os.path.abspath(file)), Path(os.path.abspath(folder))  # noqa: PTH100
    is_near = whole.is_relative_to(base) or (
        whole.is_relative_to(Path.cwd()) and base.is_dir() and not base.is_symlink()
    )
    own = Path(os.path.relpath(whole, base) if is_near else whole).as_posix()
    return f"{own}#{part}" if part else own


def _refuse_if_added(settings: Mapping[str, Any], study: Study) -> None:
    source = _validated(settings)
    for name, other in study.sources.items():
        if other == source:
            raise InputError(f"the source {name} reads this already, so nothing was written.")


def _validated(settings: Mapping[str, Any]) -> Any:
    try:
        return TypeAdapter(AnySource).validate_python(settings)
    except ValidationError as error:
        faults = [str(fault["msg"]).removeprefix("Value error, ") for fault in error.errors()]
        raise InputError(
            f"these settings cannot be used:\n{as_yaml(settings)}{'; '.join(faults)}."
        ) from None


def _tried(
    name: str, settings: dict[str, Any], remarks: list[str], reading: Reading, asker: Asker
) -> tuple[dict[str, Any], Any]:
    """The settings, once the reader has no doubt that one of them can settle, and what it read."""
    source, account = _validated(settings), Account("read")
    decimals = {
        str(reading.folder / path): {"decimal": source.decimal}
        for path in source.tables()
        if source.decimal
    }
    try:
        with declared_formats(decimals):
            content = read_source(name, source, replace(reading, account=account))
    except InputError as error:
        optional = () if "rate_per" in settings else ("rate", "person_years")
        for role in (role for role in optional if role in settings.get("columns", ())):
            columns = {own: column for own, column in settings["columns"].items() if own != role}
            remark = f'The column "{settings["columns"][role]}" gives no population: {error}'
            return _tried(name, settings | {"columns": columns}, [*remarks, remark], reading, asker)
        raise InputError(
            f"{error}\nNothing was written. These settings were tried, and can be corrected by "
            f"hand (see docs/inputs/tables.md):\n{as_yaml({name: settings})}"
        ) from None
    for sign, answers in _DOUBTS.items():
        for doubt in (message for _, message in account.warnings if sign in message):
            answer = asker.pick(f"{doubt.partition('. ')[0]}. Which is right?", list(answers))
            return _tried(name, overlaid(settings, answers[answer]), remarks, reading, asker)
    if isinstance(content, Counts) and content.cells.empty:
        raise InputError(
            f"nothing in {listed(source.tables(), 2)} is of the study's places. "
            + " ".join(message for _, message in account.notices)
        )
    say(f"\n{name} ({source.reader})", "bold")
    for label, text in content_lines(source, content, account):
        say_wrapped(f"  {label:<12}", text)
    if source.role in ("counts", "population"):
        say("\nSums to compare with the publisher's", "bold")
    if source.role == "counts":
        pieces = recalculate_subtotals(content, CodeMap(load_packages()), account)
        show_counts(pieces, content.reports)
    elif source.role == "population":
        show_people(content)
    say("\nSettings", "bold")
    say_wrapped("  ", as_yaml({name: settings}))
    if notes := list(dict.fromkeys([*remarks, *(message for _, message in account.notices)])):
        say("\nTo look at", "bold")
    for note in notes:
        say_wrapped("  - ", note, "yellow")
    return settings, content
