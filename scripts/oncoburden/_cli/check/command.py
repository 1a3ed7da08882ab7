"""The configuration, then each source alone, then the sources together."""

from argparse import ArgumentParser
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from snakemake.utils import available_cpu_count

from oncoburden._cli.check.books import Books, books_of
from oncoburden._cli.check.describe import Line, content_lines, file_lines, place_lines
from oncoburden._cli.check.ending import show_ending
from oncoburden._cli.check.faults import attempt, unexpected
from oncoburden._cli.check.settings import CheckedSettings, check_settings
from oncoburden._cli.check.together import Rehearsal, planned_jobs
from oncoburden._cli.check.yearly_sums import show_counts
from oncoburden._cli.configuration import configuration_files, merged_settings
from oncoburden._cli.terminal import listed, say, say_table, say_wrapped
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.errors import InputError
from oncoburden._core.formats import declared_formats
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._reference.packages import load_packages
from oncoburden._running.forecast import forecast
from oncoburden._running.run import Planned
from oncoburden._settings.count_sources import Described
from oncoburden._sources.download import checksums
from oncoburden._sources.locations import default_locations, listed_locations
from oncoburden._sources.other_outcomes import other_outcomes
from oncoburden._sources.preflight import check_files, check_folders, check_grid
from oncoburden._sources.registry import Reading, needs_places, read_source

# To prepare more than this for the models would take minutes, and not seconds.
_MOST_CELLS_TO_PREPARE = 500_000
# The notes of reading stand under each source, and those of the weights need no action.
_STEPS_WITHOUT_NOTES = ("read", "regression_weights")
_MOST_FILES_SHOWN = 4
_LABEL_WIDTH = 12


def check_study(arguments: Sequence[str]) -> int:
    parser = ArgumentParser("oncoburden check", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", nargs="+", metavar="FILE")
    parser.add_argument("--config", nargs="+", metavar="KEY=VALUE")
    args = parser.parse_args(arguments)
    files = configuration_files(args.configfile)
    origin = ", ".join(map(str, files))
    config = merged_settings(files, args.config)
    check = _Check(check_settings(config, origin))
    check.read_everything()
    check.rehearse(config)
    return check.conclude()


class _Check:
    def __init__(self, settings: CheckedSettings) -> None:
        self.settings, self.study = settings, settings.study
        self.folder = Path(self.study.data_dir or Path(self.study.output_dir, "simulated_inputs"))
        self.problems = list(settings.faults)
        self.unchecked: list[str] = []
        self.contents: dict[str, Any] = {}
        """By name, the sources that were read without a fault."""
        self.accounts: list[Account] = []
        """Those of reading each source, and then those of the steps that were tried."""
        self.is_too_large = False
        self.locations = default_locations(self.study.round)

    def read_everything(self) -> None:
        study, folder = self.study, self.folder
        self._try(partial(check_folders, study))
        if not self.settings.faults:
            self._show_study()
        if study.data_dir is None and (study.simulate is None or not folder.is_dir()):
            reason = "the first run simulates them" if study.simulate else "data_dir is not given"
            self.unchecked.append(f"the input files, as {reason}")
            return
        first, last = study.model_years
        inputs = Reading(
            folder,
            self.locations,
            Account("read"),
            years=range(first, last + 1),
            causes=study.causes,
            packages=self._packages(folder),
        )
        with declared_formats(study.formats(folder)):
            inputs, has_places = self._with_places(inputs)
            self.locations = inputs.locations
            if has_places:
                self._try(partial(check_grid, study))
            for name, source in study.sources.items():
                if source.role != "locations":
                    self._read(name, inputs, has_places)

    def rehearse(self, config: Mapping[str, Any]) -> None:
        """Try the workflow's first jobs, and forecast the cost of them all."""
        if self.settings.faults:
            return
        try:
            check_files(self.study)
        except InputError as error:
            self.unchecked.append("the sources together, until the other problems are mended")
            self.problems = self.problems or [str(error)]
        else:
            self._try(partial(self._rehearse, config))

    def conclude(self) -> int:
        problems = list(dict.fromkeys(self.problems))
        show_ending(self.study, self.unchecked, self._warnings(), problems, self.is_too_large)
        return 1 if problems else 0

    def _warnings(self) -> list[str]:
        """What may be wrong, and what is left out without the user having asked for that."""
        counts = self.study.sources_of("counts")
        world_files = [name for name, own in counts.items() if not isinstance(own, Described)]
        said = [f"{who}: {what}" for account in self.accounts for who, what in account.warnings]
        lost = [loss for books in self._books() for loss in books.losses(world_files)]
        return list(dict.fromkeys([*said, *lost]))

    def _books(self) -> list[Books]:
        counts = self.study.sources_of("counts")
        return [books for books in books_of(self.accounts) if books.source in counts]

    def _try(self, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except InputError as error:
            self.problems.append(str(error))
        except Exception as error:
            self.problems.append(unexpected(error))
        return None

    def _show_study(self) -> None:
        study, (first, last) = self.study, self.study.years
        say(f"Study ({study.mode}, {study.round})", "bold")
        _show([("causes", listed(study.causes) or "none"), ("years", f"{first}-{last}")])
        _show([("measures", listed(study.measures))] * bool(study.causes))
        _show(("note", f"No {name}: {why}.") for name, why in study.absent_measures.items())

    def _packages(self, folder: Path) -> Path | None:
        if not self.study.prepare.packages:
            return None
        path = folder / self.study.prepare.packages
        if not path.is_file():
            self.problems.append(f"prepare.packages: there is no file {path}. Correct its path.")
            return None
        return path if self._try(partial(load_packages, path)) is not None else None

    def _with_places(self, inputs: Reading) -> tuple[Reading, bool]:
        locations = None if "locations" in self.settings.unusable else inputs.locations
        for name in self.study.sources_of("locations"):
            self._read(name, inputs, has_places=True)
            locations = self.contents.get(name)
        if places := [place.model_dump() for place in self.study.locations]:
            locations = self._try(partial(listed_locations, places))
        if locations is None:
            return inputs, False
        if not self.settings.faults and not self.study.sources_of("locations"):
            _show(place_lines(locations))
        return replace(inputs, locations=locations), True

    def _read(self, name: str, inputs: Reading, has_places: bool) -> None:
        source = self.study.sources[name]
        if not self._has_files(name, inputs.folder):
            return
        if needs_places(source) and (not has_places or "years" in self.settings.unusable):
            self.unchecked.append(f"source {name}, until the places and years are right")
            return
        accounts = []

        def read() -> Any:
            accounts.append(Account("read"))
            own = replace(
                inputs,
                account=accounts[-1],
                is_alone=self.study.is_alone(name),
                other_outcomes=other_outcomes(name, self.study.risk),
            )
            return read_source(name, source, own)

        outcome = attempt(read)
        say(f"\n{name} ({source.reader})", "bold")
        for file, facts in list(outcome.files.items())[:_MOST_FILES_SHOWN]:
            _show(file_lines(file, facts))
        if (more := len(outcome.files) - _MOST_FILES_SHOWN) > 0:
            _show([("file", f"and {more:,} more")])
        self.problems += outcome.faults
        if outcome.faults:
            _show([("problems", f"{len(outcome.faults)}, listed below")], "red")
            if not outcome.is_exhaustive:
                self.unchecked.append(f"the rest of source {name}, until its problems are mended")
            return
        self.contents[name] = outcome.result
        self.accounts.append(accounts[-1])
        _show(content_lines(source, outcome.result, accounts[-1]))
        _show(("note", message) for _, message in _notes(accounts[-1]))

    def _has_files(self, name: str, folder: Path) -> bool:
        files = self.study.sources[name].files()
        absent = {path: url for path, url in files.items() if not (folder / path).exists()}
        for path, download in files.items():
            if path not in absent:
                if download and download.sha256:
                    self._try(partial(checksums, folder, {path: download.sha256}))
            elif download or self.study.simulate is not None:
                made = "downloads" if download else "simulates"
                self.unchecked.append(f"source {name}, until the run {made} {folder / path}")
            else:
                self.problems.append(
                    f"sources.{name}: there is no file {folder / path}. Correct path or data_dir."
                )
        return not absent

    def _rehearse(self, config: Mapping[str, Any]) -> None:
        with planned_jobs(config, self.study) as jobs:
            if self.study.causes and self.contents:
                self._read_together(jobs)
        if not self.problems:
            say("\nForecast for a whole run", "bold")
            costs, folder = [each.cost for each in jobs], Path(self.study.output_dir)
            _show(forecast(costs, available_cpu_count(), folder))

    def _read_together(self, jobs: list[Planned]) -> None:
        study = self.study
        faulty = [source for name, source in study.sources.items() if name not in self.contents]
        rehearsal = Rehearsal(jobs, [self.folder / p for each in faulty for p in each.files()])
        say("\nTogether", "bold")
        rehearsal.attempt("covariates")
        counts = [self.contents.get(name) for name in study.sources_of("counts")]
        demography = rehearsal.attempt("demography")
        size = sum(len(each.cells) for each in counts if each)
        self.is_too_large = study.mode == "modelled" and size > _MOST_CELLS_TO_PREPARE
        if self.is_too_large:
            self.unchecked.append("the counts' totals and gaps, which at this size the run checks")
        elif demography is None:
            self.unchecked.append("the counts' totals and gaps, until the population is right")
        elif rehearsal.attempt("map_causes") is None or not self._has("survival"):
            self.unchecked.append("gaps in the counts, until the other problems are mended")
        else:
            for rule in ("keep_causes", "select_for_mir", "select_for_mortality"):
                rehearsal.attempt(rule)
            for job in rehearsal.attempt("select_observed") or ():
                _show_totals(read_table(job.output.table))
        for job in demography or ():
            people = read_dataset(job.output.demography)
            leaves = people["population"].isel(location=Locations.of(people).is_leaf, year=-1)
            _show([("population", f"{float(leaves.sum()):,.0f} in {study.years[1]}")])
        _show(
            ("note", f"{subject}: {message}")
            for account in rehearsal.accounts
            if account.step not in _STEPS_WITHOUT_NOTES
            for subject, message in _notes(account)
            if subject not in study.absent_measures
        )
        self._show_books(rehearsal)

    def _show_books(self, rehearsal: Rehearsal) -> None:
        own = [] if self.is_too_large else rehearsal.attempt("recalculate_subtotals") or []
        for job in own:
            name, reports = job.wildcards.source, self.contents[job.wildcards.source].reports
            if self.study.sources[name].reader not in ("ci5", "who_portal"):
                say(f"\nSums of {name} by ICD code, in which no total is counted twice", "bold")
                show_counts(read_table(job.output.pieces), reports, self.locations)
        self.problems += rehearsal.problems
        self.accounts += [account for account in rehearsal.accounts if account.step != "read"]
        say("\nWhere the counts go", "bold")
        for books in self._books():
            for amount, meaning in books.lines():
                say_wrapped(f"{amount:>{_LABEL_WIDTH + 2}}  ", meaning)

    def _has(self, role: Any) -> bool:
        return all(name in self.contents for name in self.study.sources_of(role))


def _notes(account: Account) -> list[tuple[str, str]]:
    """The notices that are not kept for the end."""
    return [note for note in dict.fromkeys(account.notices) if note not in account.warnings]


def _show(lines: Iterable[Line], style: str = "") -> None:
    for label, text in lines:
        say_wrapped(
            f"  {label:<{_LABEL_WIDTH}}", text, style or "yellow" * (label in ("note", "warning"))
        )


def _show_totals(cells: pd.DataFrame) -> None:
    sums = cells.groupby(["cause", "measure"], observed=True)[["registered", "count"]].sum()
    rows = [
        (cause, measure.replace("incidence", "cases"), f"{before:,.0f}", f"{used:,.0f}")
        for cause, measure, before, used in sums.reset_index().itertuples(index=False)
    ]
    say_table(["cause", "over all years", "registered", "used"], rows, ("registered", "used"))
