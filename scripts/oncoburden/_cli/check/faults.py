"""All of a source's faults, from a reader that stops at the first.

The rows at fault are set aside and the source is read again, until it passes.
"""

import re
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from oncoburden._cli.terminal import counted, listed
from oncoburden._core.errors import InputError
from oncoburden._sources.faults import ColumnFault, each_fault
from oncoburden._sources.watch import Watch, watching

_MOST_FAULTS = 25
_SECONDS = 10
_OTHER_ROWS_SHOWN = 8
# Complaints of what is absent, which the rows that were set aside may have caused.
_OF_A_GAP = re.compile(
    r"has no |does not end|0 people|not the code of a country|nor is any other|leave no row"
)


@dataclass
class Attempt:
    result: Any = None
    """None unless the source was read whole, and without a fault."""
    faults: list[str] = field(default_factory=list)
    complaints: set[str] = field(default_factory=set)
    """The faults without their rows."""
    is_exhaustive: bool = True
    files: dict[str, dict[str, Any]] = field(default_factory=dict)
    """What was decided about each file."""


def attempt(read: Callable[[], Any]) -> Attempt:
    watch, deadline = Watch(), time.monotonic() + _SECONDS
    outcome = Attempt(files=watch.facts)
    while len(outcome.faults) < _MOST_FAULTS and time.monotonic() < deadline:
        try:
            with watching(watch):
                result = read()
        except InputError as error:
            if not _goes_on_after(each_fault(error), watch, outcome):
                break
        except Exception as error:
            outcome.faults = outcome.faults or [unexpected(error, listed(watch.facts, 1))]
            break
        else:
            outcome.result = None if outcome.faults else result
            return outcome
    outcome.is_exhaustive = False
    return outcome


def _goes_on_after(errors: list[InputError], watch: Watch, outcome: Attempt) -> bool:
    """List the faults of one reading, and set their rows aside if another may find more."""
    is_first, found = not outcome.faults, [_rows_at_fault(error, watch) for error in errors]
    are_new = [not rows <= watch.set_aside[file] for file, rows in found]
    for error, is_new in zip(errors, are_new, strict=True):
        if not is_first and (not is_new or _OF_A_GAP.search(str(error))):
            return False
        # A fault of a whole column, or of a kind of record, comes again in the next row.
        complaint = re.sub(r"row \d+", "row", getattr(error, "found", str(error)))
        if complaint in outcome.complaints:
            return False
        outcome.complaints.add(complaint)
        outcome.faults.append(f"{error}{_other_rows(error)}")
    for file, rows in found:
        watch.set_aside[file] |= rows
    return all(are_new)


def unexpected(error: Exception, file: str = "") -> str:
    """A fault of ours must not hide the user's other problems."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if "oncoburden" in f.filename]
    return (
        f"{file or 'The check'} failed unexpectedly: {type(error).__name__}: {error} "
        f"({Path(frames[-1].filename).name}, line {frames[-1].lineno}). This is a fault in "
        "oncoburden: please report it."
    )


def _rows_at_fault(error: InputError, watch: Watch) -> tuple[str, set[int]]:
    for file, facts in watch.facts.items():
        named = re.match(rf"{re.escape(file)}, row (\d+):", str(error))
        # A fault in the text itself, such as an open quote, comes before there are any rows.
        if named and facts.get("pieces"):
            others = error.values.index if isinstance(error, ColumnFault) else ()
            return file, {int(named[1]), *map(int, others)}
    return "", set()


def _other_rows(error: InputError) -> str:
    if not isinstance(error, ColumnFault) or error.names_all:
        return ""
    values = error.values[~error.values.index.duplicated()]
    if len(values) == 1:
        return ""
    others, is_uniform = values.iloc[1:], values.nunique() == 1
    shown = others.head(_OTHER_ROWS_SHOWN)
    rows = listed(f"{row}" if is_uniform else f'{row} ("{text}")' for row, text in shown.items())
    more = ", ..." * (len(others) > len(shown))
    return f" Likewise in {counted(len(others), 'more row')}: {rows}{more}."
