"""Running `oncoburden add` in an empty folder, and looking at what it read and wrote."""

import io
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pytest
import yaml

from oncoburden._cli.add import command, trial
from oncoburden._core import icd


@dataclass
class Added:
    status: int = 0
    text: str = ""
    contents: list = field(default_factory=list)
    """What the readers made of each source."""
    pieces: list = field(default_factory=list)
    """The counts behind the sums that were shown, in which no total stands beside its parts."""

    @property
    def sources(self):
        return list(yaml.safe_load(Path("config.yaml").read_bytes())["sources"].values())

    def counts(self, icd10="all", icd9="all"):
        """The pieces whose codes lie within those given."""
        assert self.status == 0, self.text
        pieces, wanted = pd.concat(self.pieces), {"icd10": icd10, "icd9": icd9}
        kinds = list(zip(pieces["code"], pieces["coding"], strict=True))
        is_inside = {
            (code, coding): not icd.parse(code, coding) & ~icd.parse(wanted[coding], coding)
            for code, coding in set(kinds)
        }
        return pieces[[is_inside[kind] for kind in kinds]]

    def total(self, icd10="all", year=None):
        own = self.counts(icd10)
        return own["count"][(own["year_start"] == year) | (year is None)].sum()


@pytest.fixture(name="add")
def adding(tmp_path, monkeypatch, oncoburden):
    """A function that adds files with --yes or, given `answers`, at the terminal."""
    monkeypatch.chdir(tmp_path)
    show_trial, show_counts = command.show_trial, trial.show_counts

    def add(files, kind, *options, answers=None, place="Austria"):
        added = Added()

        def note_trial(name, own, locations):
            added.contents.append(own.content)
            show_trial(name, own, locations)

        def note_counts(pieces, reports, locations):
            added.pieces.append(pieces.join(reports, on="report"))
            show_counts(pieces, reports, locations)

        monkeypatch.setattr(command, "show_trial", note_trial)
        monkeypatch.setattr(trial, "show_counts", note_counts)
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{a}\n" for a in answers or ())))
        options += ("--location", place) * bool(place) + ("--yes",) * (answers is None)
        outcome = oncoburden("add", *files, "--as", kind, *options)
        added.status, added.text = outcome.status, outcome.text
        return added

    return add
