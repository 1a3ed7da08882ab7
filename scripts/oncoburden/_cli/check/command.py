"""The configuration, then each source alone, then the sources together."""

from argparse import ArgumentParser
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from snakemake.utils import available_cpu_count

from oncoburden._cli.check import together
from oncoburden._cli.check.describe import Line, content_lines, file_lines, place_lines
from oncoburden._cli.check.faults import attempt, unexpected
from oncoburden._cli.check.readers import Inputs, needs_places, read_source
from oncoburden._cli.check.settings import CheckedSettings, check_settings
from oncoburden._cli.configuration import configuration_files, merged_settings, simulated_warning
from oncoburden._cli.terminal import counted, listed, say, say_table, say_wrapped
from oncoburden._core.errors import InputError
from oncoburden._core.formats import declared_formats
from oncoburden._core.ledger import Account
from oncoburden._prepare.code_map import CodeMap
from oncoburden._reference.packages import load_packages
from oncoburden._running.forecast import forecast
from oncoburden._running.size import Size
from oncoburden._sources.download import checksums
from oncoburden._sources.locations import default_locations, listed_locations
from oncoburden._sources.preflight import check_folders, check_grid
from oncoburden._sources.simulated import simulated_files

# Preparing more than this would take minutes, and not seconds.
_MOST_CELLS_TO_PREPARE = 500_000
_MOST_FILES_SHOWN = 4
_LABEL_WIDTH = 12


def check_study(arguments: Sequence[str]) -> int:
    parser = ArgumentParser("oncoburden check", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", nargs="+", metavar="FILE")
    parser.add_argument("--config", nargs="+", metavar="KEY=VALUE")
    args = parser.parse_args(arguments)
    files = configuration_files(args.configfile)
    origin = ", ".join(map(str, files))
    check = _Check(check_settings(merged_settings(files, args.config), origin))
    check.read_everything()
    check.tell_forecast()
    return check.conclude()


class _Check:
    def __init__(self, settings: CheckedSettings) -> None:
        self.settings, self.study = settings, settings.study
        self.problems = list(settings.faults)
        self.unchecked: list[str] = []
        self.contents: dict[str, Any] = {}
        """By name, the sources that were read without a fault."""
        self.accounts: list[Account] = []

    def read_everything(self) -> None:
        study = self.study
        self._try(partial(check_folders, study))
        folder = Path(study.data_dir or Path(study.output_dir, "simulated_inputs"))
        if not self.settings.faults:
            self._show_study()
        if study.data_dir is None and (study.simulate is None or not folder.is_dir()):
            reason = "the first run simulates them" if study.simulate else "data_dir is not given"
            self.unchecked.append(f"the input files, as {reason}")
            return
        inputs = Inputs(study, folder, default_locations(study.round), self._packages(folder))
        with declared_formats(study.formats(folder)):
            inputs, has_places = self._with_places(inputs)
            if has_places:
                self._try(partial(check_grid, study))
            for name, source in study.sources.items():
                if source.role != "locations":
                    self._read(name, inputs, has_places)
        if not self.settings.faults and study.causes:
            self._read_together(inputs)

    def tell_forecast(self) -> None:
        if not self.problems:
            say("\nForecast for a whole run", "bold")
            _show(forecast(Size(self.study), available_cpu_count()))

    def conclude(self) -> int:
        simulated = simulated_files(self.study)
        if simulated or self.study.simulate is not None:
            say()
            say_wrapped("", simulated_warning(simulated), "yellow")
        if self.unchecked:
            say("\nNot checked", "bold")
        for what in self.unchecked:
            say_wrapped("  - ", f"{what[0].upper()}{what[1:]}.")
        problems = list(dict.fromkeys(self.problems))
        if not problems:
            say("\nNo problems found.", "bold green")
            return 0
        say(f"\n{counted(len(problems), 'problem')}", "bold red")
        for number, problem in enumerate(problems, start=1):
            say_wrapped(f"{number:>3}. ", problem)
        return 1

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

    def _with_places(self, inputs: Inputs) -> tuple[Inputs, bool]:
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

    def _read(self, name: str, inputs: Inputs, has_places: bool) -> None:
        source = self.study.sources[name]
        if not self._has_files(name, inputs.folder):
            return
        if needs_places(source) and (not has_places or "years" in self.settings.unusable):
            self.unchecked.append(f"source {name}, until the places and years are right")
            return
        accounts = []

        def read() -> Any:
            accounts.append(Account("read"))
            return read_source(name, inputs, accounts[-1])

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
        _show(("note", message) for _, message in dict.fromkeys(accounts[-1].notices))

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

    def _has(self, *roles: Any) -> bool:
        return all(name in self.contents for r in roles for name in self.study.sources_of(r))

    def _read_together(self, inputs: Inputs) -> None:
        study, contents, account = self.study, self.contents, Account("check")
        say("\nTogether", "bold")
        if study.mode == "modelled" and self._has("covariates"):
            self._try(partial(together.joined_covariates, contents, inputs, account))
        people, cells = None, None
        if self._has("population" if study.sources_of("population") else "counts", "death_rates"):
            people = self._try(partial(together.joined_demography, contents, inputs, account))
        counts = {name: contents[name] for name in study.sources_of("counts") if name in contents}
        if sum(len(each.cells) for each in counts.values()) > _MOST_CELLS_TO_PREPARE:
            self.unchecked.append("the counts' totals and gaps, which at this size the run checks")
        elif people is None:
            self.unchecked.append("the counts' totals and gaps, until the population is right")
        else:
            cells = self._prepare(counts, people, inputs, account)
        if cells is not None and len(cells):
            _show_totals(cells)
        if people is not None:
            leaves = people["population"].isel(location=inputs.locations.is_leaf, year=-1)
            _show([("population", f"{float(leaves.sum()):,.0f} in {study.years[1]}")])
        _show(("note", f"{what}: {message}") for what, message in dict.fromkeys(account.notices))

    def _prepare(
        self, counts: dict[str, Any], people: Any, inputs: Inputs, account: Account
    ) -> pd.DataFrame | None:
        account.entries += [entry for read in self.accounts for entry in read.entries]
        codes = CodeMap(load_packages(inputs.packages), self.study.round)
        mapped = {
            name: self._try(
                partial(together.mapped_counts, name, each, people, codes, inputs, account)
            )
            for name, each in counts.items()
        }
        if self.study.mode != "observed":
            return None
        if not self._has("counts", "survival") or None in mapped.values():
            self.unchecked.append("gaps in the counts, until the other problems are mended")
            return None
        cells = self._try(partial(together.observed_counts, mapped, people, codes, inputs, account))
        if cells is not None:
            self._try(partial(together.refuse_gaps, cells, self.contents, inputs, account))
        return cells


def _show(lines: Iterable[Line], style: str = "") -> None:
    for label, text in lines:
        say_wrapped(
            f"  {label:<{_LABEL_WIDTH}}", text, style or "yellow" * (label in ("note", "warning"))
        )


def _show_totals(cells: pd.DataFrame) -> None:
    sums = cells.groupby(["cause", "measure"], observed=True)[["before", "count"]].sum()
    rows = [
        (cause, measure.replace("incidence", "cases"), f"{before:,.0f}", f"{used:,.0f}")
        for cause, measure, before, used in sums.reset_index().itertuples(index=False)
    ]
    say_table(["cause", "over all years", "registered", "used"], rows, ("registered", "used"))
