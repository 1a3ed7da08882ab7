"""The account that each step gives of the counts that pass through it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

import pandas as pd

from oncoburden._core.artefacts import read_record, write_record

_TOLERANCE = 1e-8


@dataclass
class Entry:
    source: str
    measure: str
    count_in: float
    count_out: float
    drops: dict[str, float]


@dataclass
class Account:
    """One step's counts in, out and dropped, and whatever else an analyst should hear of."""

    step: str
    entries: list[Entry] = field(default_factory=list)
    notices: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    """Those of the notices that `oncoburden check` ends with."""

    def record(
        self,
        source: str,
        measure: str,
        count_in: float,
        count_out: float,
        drops: Mapping[str, float] | None = None,
    ) -> None:
        """Book a source's counts. `drops` is by reason, and is counted, never inferred.

        Books that do not balance are a fault of ours, so they stop the run.
        """
        kept = {reason: float(count) for reason, count in (drops or {}).items() if count}
        explained = count_out + sum(kept.values())
        if not math.isclose(count_in, explained, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE):
            raise AssertionError(
                f"{self.step}: {count_in} {measure} of {source} came in, {explained} are explained"
            )
        self.entries.append(Entry(source, measure, float(count_in), float(count_out), kept))

    def record_rows(self, measure: str, rows: pd.DataFrame, count: str, reason: pd.Series) -> None:
        """Book a filter over `rows`, which have a `source`. An empty `reason` keeps the row."""
        totals = rows[count].groupby([rows["source"], reason], observed=True).sum()
        for source, count_in in rows.groupby("source", observed=True)[count].sum().items():
            drops = totals[str(source)].to_dict()
            self.record(str(source), measure, count_in, drops.pop("", 0.0), drops)

    def notify(self, subject: str, message: str) -> None:
        """Report something about a source, cause or covariate that does not stop the run."""
        self.notices.append((subject, message))

    def warn(self, subject: str, message: str) -> None:
        """Report that a number may be wrong or is left out, in a way that the user can mend."""
        self.notify(subject, message)
        self.warnings.append((subject, message))

    def write(self, path: str | Path, simulated: bool) -> None:
        write_record(asdict(self), path, simulated)

    @classmethod
    def read(cls, path: str | Path) -> "Account":
        stored = read_record(path)
        entries = [Entry(**entry) for entry in stored["entries"]]
        notices, warnings = ([*map(tuple, stored[key])] for key in ("notices", "warnings"))
        return cls(stored["step"], entries, notices, warnings)


def ledger(accounts: Iterable[Account]) -> pd.DataFrame:
    """One row per source, measure and step, with the steps in the order given."""
    merged: dict[tuple[str, str, str], Entry] = {}
    for account in accounts:
        for entry in account.entries:
            blank = Entry(entry.source, entry.measure, 0.0, 0.0, {})
            total = merged.setdefault((entry.source, entry.measure, account.step), blank)
            total.count_in += entry.count_in
            total.count_out += entry.count_out
            for reason, count in entry.drops.items():
                total.drops[reason] = total.drops.get(reason, 0.0) + count
    rows = [
        (*key, e.count_in, e.count_out, float(sum(e.drops.values())), _reasons(e.drops))
        for key, e in merged.items()
    ]
    columns = ["source", "measure", "step", "count_in", "count_out", "dropped", "reason"]
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values(["source", "measure"], kind="stable", ignore_index=True)


def _reasons(drops: Mapping[str, float]) -> str:
    largest_first = sorted(drops.items(), key=lambda drop: -drop[1])
    return "; ".join(f"{reason} ({count:,.1f})" for reason, count in largest_first)


def notices(accounts: Iterable[Account]) -> pd.DataFrame:
    rows = [(account.step, *notice) for account in accounts for notice in account.notices]
    table = pd.DataFrame(rows, columns=["step", "subject", "message"], dtype="str")
    return table.drop_duplicates(ignore_index=True)
