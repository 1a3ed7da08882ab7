"""The raw rows that a risk's section names, and what its models have to say of them."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pandas as pd

from oncoburden._core.artefacts import read_table
from oncoburden._core.ledger import Account
from oncoburden._core.risk_inputs import ANSWER_TYPES, POINT_TYPES, SUPPLY_COLUMNS
from oncoburden._risk.fractions import RiskWriter

STAND_IN = "Stand-in: "
"""A notice that starts so becomes a caveat of the results."""


@dataclass(frozen=True)
class RawInputs:
    points: pd.DataFrame
    answers: pd.DataFrame
    supply: pd.DataFrame

    @classmethod
    def read(cls, paths: Any, sources: Collection[str]) -> "RawInputs":
        """`paths` are the inputs of a rule with `raw_inputs`. A table without sources is empty."""
        tables = []
        kinds = {"points": POINT_TYPES, "answers": ANSWER_TYPES, "supply": SUPPLY_COLUMNS}
        for name, columns in kinds.items():
            path = getattr(paths, name, None)
            table = read_table(path) if path else pd.DataFrame(columns=list(columns))
            tables.append(table[table["source"].isin(list(sources))])
        return cls(*tables)

    def of(self, *indicators: str) -> pd.DataFrame:
        return self.points[self.points["indicator"].isin(indicators)]


@contextmanager
def reporting(out: RiskWriter, rows: pd.DataFrame) -> Iterator[Account]:
    """An account whose notices go to `out`, after the caveats of the sources of `rows`."""
    for name in rows["source"].unique():
        out.add_source_caveats(name)
    account = Account("risk")
    yield account
    for subject, message in account.notices:
        if message.startswith(STAND_IN):
            out.add_caveat("stand-in", f"{subject}: {message.removeprefix(STAND_IN)}")
        else:
            out.notify(f"{subject}: {message}")
