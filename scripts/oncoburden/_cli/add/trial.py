"""Reading a source with the settings that were worked out, and showing what came of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import pandas as pd
import xarray as xr
from pydantic import TypeAdapter, ValidationError

from oncoburden._cli.add.config_text import as_yaml
from oncoburden._cli.add.draft import Proposal
from oncoburden._cli.add.questions import Asker
from oncoburden._cli.check.describe import content_lines
from oncoburden._cli.check.yearly_sums import show_counts, show_people
from oncoburden._cli.terminal import listed, say, say_wrapped
from oncoburden._core.counts import Counts
from oncoburden._core.errors import InputError
from oncoburden._core.formats import declared_formats
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.subtotals import recalculate_subtotals
from oncoburden._reference.packages import load_packages
from oncoburden._settings.any_source import AnySource
from oncoburden._sources.doubts import sites_beside_subsites
from oncoburden._sources.keys import REPORT
from oncoburden._sources.labels import AGE
from oncoburden._sources.registry import Reading, read_source

_NESTED = {"it is the total of its subsites": True, "it means that no subsite was given": False}


@dataclass(frozen=True)
class TriedSource:
    """Settings that the reader took, and what it read with them."""

    settings: dict[str, Any]
    remarks: list[str]
    content: Any
    account: Account


def validated(settings: Mapping[str, Any]) -> Any:
    """Make a source of the settings, as loading the configuration would."""
    try:
        return TypeAdapter(AnySource).validate_python(settings)
    except ValidationError as error:
        faults = [str(fault["msg"]).removeprefix("Value error, ") for fault in error.errors()]
        raise InputError(f"{'; '.join(faults)}.") from None


def tried(name: str, proposal: Proposal, reading: Reading, asker: Asker) -> TriedSource:
    """Read a source, and settle what only its counts can show."""
    settings, remarks = proposal
    try:
        trial = _read(name, proposal, reading)
    except InputError as error:
        if simpler := _without_denominators(proposal, error):
            return tried(name, simpler, reading, asker)
        raise InputError(
            f"{error}\nNothing was written. These settings were tried, and can be corrected by "
            f"hand (see docs/inputs/tables.md):\n{as_yaml({name: settings})}"
        ) from None
    _refuse_if_empty(trial, reading)
    if (nested := _asked_nesting(trial, asker)) is not None:
        return tried(name, Proposal(settings | {"nested": nested}, remarks), reading, asker)
    return trial


def show_trial(name: str, trial: TriedSource, locations: Locations) -> None:
    """Print what was read, its sums, its settings, and what the user should look at."""
    source, content, account = validated(trial.settings), trial.content, trial.account
    say(f"\n{name} ({source.reader})", "bold")
    for label, text in content_lines(source, content, account):
        say_wrapped(f"  {label:<12}", text)
    if source.role in ("counts", "population"):
        say("\nSums to compare with the publisher's", "bold")
    if source.role == "counts":
        pieces = recalculate_subtotals(content, CodeMap(load_packages()), account)
        show_counts(pieces, content.reports, locations)
    elif source.role == "population":
        show_people(content)
    say("\nSettings", "bold")
    say_wrapped("  ", as_yaml({name: trial.settings}))
    said = [message for _, message in (*account.warnings, *account.notices)]
    if notes := list(dict.fromkeys([*trial.remarks, *said])):
        say("\nTo look at", "bold")
    for note in notes:
        say_wrapped("  - ", note, "yellow")


def refuse_overlaps(trials: Sequence[TriedSource]) -> None:
    """Stop if two new sources count the same people, as the files of two regions seem to."""
    counted = [trial for trial in trials if isinstance(trial.content, Counts)]
    for one, other in combinations(counted, 2):
        if len(_cell_keys(one.content).merge(_cell_keys(other.content))):
            raise InputError(
                f"{_files(one)} and {_files(other)} have counts for the same place, year, sex, age "
                "and site, so nothing was written. Add each by itself, with its own --location "
                "and --year."
            )


def _read(name: str, proposal: Proposal, reading: Reading) -> TriedSource:
    source, account = validated(proposal.settings), Account("read")
    paths = [str(reading.folder / path) for path in source.tables() if source.decimal]
    with declared_formats({path: {"decimal": source.decimal} for path in paths}):
        content = read_source(name, source, replace(reading, account=account))
    return TriedSource(*proposal, content, account)


def _without_denominators(proposal: Proposal, error: InputError) -> Proposal | None:
    """Drop the rates or person-years beside the counts, which can be read without them."""
    settings, remarks = proposal
    columns = dict(settings.get("columns", {}))
    name = columns.pop("rate", None) or columns.pop("person_years", None)
    if not name or "rate_per" in settings:
        return None
    remark = f'The column "{name}" gives no population: {error}'
    return Proposal(settings | {"columns": columns}, [*remarks, remark])


def _refuse_if_empty(trial: TriedSource, reading: Reading) -> None:
    places = listed(reading.locations.codes, 3)
    match trial.content:
        case Counts() if trial.content.cells.empty:
            lacking = f"counts of {places}"
        case xr.DataArray() if trial.content.isnull().all():
            lacking = (
                f"figures by sex and age for {places} in {reading.years[0]}-{reading.years[-1]}"
            )
        case pd.DataFrame() if trial.content.empty:
            lacking = "survival of a cause that is known"
        case _:
            return
    notices = " ".join(message for _, message in trial.account.notices)
    raise InputError(f"{_files(trial)} has no {lacking}, so nothing was written. {notices}")


def _asked_nesting(trial: TriedSource, asker: Asker) -> bool | None:
    """Ask what C34 means beside a C34.1 that does not add up to it. None if there is no doubt."""
    if trial.settings["reader"] != "table" or "nested" in trial.settings:
        return None
    cells = trial.content.cells.astype({"code": "str", "sex": "str"})
    coding = trial.settings.get("coding", "icd10")
    doubtful = sites_beside_subsites(cells, ["report", "sex"], coding)
    if doubtful.empty:
        return None
    code = str(doubtful["site"].idxmax())
    site, subsites = (doubtful[column][code] for column in ("site", "subsites"))
    question = f"{code} ({site:,.0f}) stands beside its subsites ({subsites:,.0f}). Which is right?"
    return _NESTED[asker.pick(question, list(_NESTED))]


def _cell_keys(counts: Counts) -> pd.DataFrame:
    cells = counts.cells.join(counts.reports, on="report")
    return cells[[*REPORT, "sex", *AGE, "code"]].astype("str")


def _files(trial: TriedSource) -> str:
    return listed(validated(trial.settings).tables(), 2)
