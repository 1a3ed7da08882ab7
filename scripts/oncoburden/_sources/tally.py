"""A reader's books: what its file holds, what it leaves out and why, and what it passes on."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import pandas as pd

from oncoburden._core.counts import Counts
from oncoburden._core.ledger import Account

OUTSIDE_STUDY = "place outside the study"
NOT_IN_ROWS = "row not selected by `rows`"
IGNORED = "ignored label"
REPEATED_TOTAL = "total of other rows"
_LISTED = 40


class Tally:
    def __init__(self, source: str, is_alone: bool = True) -> None:
        self.source = source
        self.is_alone = is_alone
        """No other source of the study could hold the counts that this one lacks."""
        self._account = Account("read")
        self._found: dict[str, float] = defaultdict(float)
        self._drops: dict[str, Counter[str]] = defaultdict(Counter)
        self._lists: dict[str, set[str]] = defaultdict(set)
        self._warned_of: set[str] = set()

    def found(self, measure: str, counts: pd.Series) -> None:
        """Add counts as they stand in the file, before anything is done to them."""
        self._found[measure] += float(counts.sum())

    def drop(self, measure: str, cells: pd.DataFrame, which: pd.Series, why: str) -> pd.DataFrame:
        """`cells` without `which`, whose `count` is booked."""
        self._drops[measure][why] += cells["count"][which].sum()
        return cells[~which]

    def has_dropped(self, why: str) -> bool:
        return any(drops[why] for drops in self._drops.values())

    def notify(self, message: str) -> None:
        if (self.source, message) not in self._account.notices:
            self._account.notify(self.source, message)

    def warn(self, message: str) -> None:
        """Say that a count may be wrong. An empty message says nothing."""
        if message:
            self._account.warn(self.source, message)

    def tell(self, messages: Iterable[tuple[str, bool]]) -> None:
        """Pass on messages, each with whether it is a warning."""
        for message, is_warning in messages:
            (self.warn if is_warning else self.notify)(message)

    def mention(self, heading: str, items: Iterable[str], is_warning: bool = False) -> None:
        """Gather items for one notice."""
        self._lists[heading].update(items)
        if is_warning:
            self._warned_of.add(heading)

    def close(self, counts: Counts) -> Account:
        by_report = counts.cells.groupby("report")["count"].sum()
        passed = by_report.groupby(counts.reports["measure"][by_report.index]).sum()
        for measure, found in self._found.items():
            drops = self._drops[measure]
            self._account.record(self.source, measure, found, passed.get(measure, 0.0), drops)
        for heading, items in self._lists.items():
            more = f" and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
            if items:
                say = self.warn if heading in self._warned_of else self.notify
                say(f"{heading}: {'; '.join(sorted(items)[:_LISTED])}{more}.")
        if counts.cells.empty:
            self.warn("Nothing in this source is used. The ledger gives the reasons.")
        return self._account
