"""Where the counts of each source go, from the accounts of the steps."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from oncoburden._cli.check.describe import Line
from oncoburden._core.counts import COUNTED
from oncoburden._core.ledger import Account
from oncoburden._prepare import (
    candidates,
    code_map,
    pieces,
    redistribution,
    registered,
    selection,
    sieve,
)
from oncoburden._sources import records, tally

# The steps that choose for one model each, from the same counts.
_BRANCHES = {"select_for_mir": "the model of MIRs", "select_for_mortality": "the model of deaths"}
# Counts that the study holds elsewhere, or that its settings and its subject do not ask for.
_NO_LOSS = (
    tally.NOT_IN_ROWS,
    tally.REPEATED_TOTAL,
    records.NOT_INVASIVE,
    pieces.REPEATED,
    code_map.BENIGN,
    code_map.NOT_CANCER,
    candidates.NOT_SELECTED,
    candidates.OTHER_DISEASES,
    candidates.GUESSED_ILL_DEFINED,
    candidates.ILL_DEFINED_LEFT,  # Its step warns, if they may belong to a cause of the study.
    candidates.OUTSIDE_YEARS,
    redistribution.HIV,
    registered.BEFORE_THE_STUDY,
    registered.DIVIDED,
    registered.REDISTRIBUTED_CASES,
    registered.RETURNED_CASES,
    sieve.DUPLICATE,
    "excluded: ",
    "other disease in a condensed list",
    "histology or subsite that repeats",
    "repeats a cause",
)
# A model's other reasons only choose among counts, or leave them to the other model.
_LOST_TO_THE_MODELS = (
    selection.INCOMPLETE,
    selection.GARBLED,
    selection.NO_POPULATION,
    selection.NO_DENOMINATOR,
    selection.ABOVE_ALL_DEATHS,
)
_TOO_FEW_TO_SHOW = 0.05


@dataclass
class Books:
    """One source's cases or deaths."""

    source: str
    noun: str
    found: float
    kept: float = 0.0
    drops: Counter[str] = field(default_factory=Counter)
    by_model: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    """For each model, what it does not use of the counts that are kept, by reason."""

    def lines(self) -> Iterator[Line]:
        """Each amount with its meaning. The first, less those marked with a minus, is the last."""
        yield _amount(self.found), f"{self.noun} in {self.source}, counting any rows of totals"
        for reason, count in self.drops.items():
            yield _amount(-count), reason
        yield _amount(self.kept), "are offered to the models" if self.by_model else "remain"
        for model, drops in self.by_model.items():
            for reason, count in drops.items():
                yield _amount(count), f"of them are not used in {model}: {reason}"

    def losses(self, world_files: Collection[str]) -> Iterator[str]:
        """What is left out though the user did not ask for that. `world_files` hold many places."""
        natural = [tally.OUTSIDE_STUDY] if self.source in world_files else []
        drops = self.drops + Counter(
            {
                why: n
                for own in self.by_model.values()
                for why, n in own.items()
                if why in _LOST_TO_THE_MODELS
            }
        )
        for reason, count in drops.items():
            if not reason.startswith((*_NO_LOSS, *natural)) and count >= 0.5:
                yield f"{self.source}: {count:,.0f} {self.noun} are left out: {reason}."


def books_of(accounts: Iterable[Account]) -> list[Books]:
    """Follow each source and measure through `accounts`, which are in the order of the steps."""
    books: dict[tuple[str, str], Books] = {}
    for account in accounts:
        for entry in account.entries:
            noun = COUNTED[entry.measure]
            first = Books(entry.source, noun, entry.count_in, entry.count_in)
            own = books.setdefault((entry.source, entry.measure), first)
            drops = {why: n for why, n in entry.drops.items() if abs(n) >= _TOO_FEW_TO_SHOW}
            if account.step in _BRANCHES:
                own.by_model[_BRANCHES[account.step]].update(drops)
            else:
                own.drops.update(drops)
                own.kept -= sum(entry.drops.values())
    return list(books.values())


def _amount(count: float) -> str:
    return f"{count:z,.0f}" if abs(count) >= 10 or count == round(count) else f"{count:z,.1f}"
