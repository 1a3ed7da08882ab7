"""Messages about a row of a user's table."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import pandas as pd

from oncoburden._core.errors import InputError

_MOST_LABELS = 100


class ColumnFault(InputError):
    """Names the first wrong value. It keeps them all, by row, for `oncoburden check` to list."""

    values: pd.Series
    found: str
    """The message without its file and row, which is the same wherever the fault comes again."""
    names_all: bool


class SeveralFaults(InputError):
    """Faults that were found in one reading, so that the user can mend them in one go."""

    each: list[InputError]


def fault(rows: pd.DataFrame | pd.Series, row: Hashable, message: str) -> InputError:
    """An error to raise about the line `row` of a table, or a column, from `read_rows`."""
    return InputError(f"{rows.attrs.get('file', 'the table')}, row {row}: {message}")


def column_fault(
    values: pd.Series, wrong: pd.Series, complaint: str, names_all: bool = False
) -> ColumnFault:
    """The error about a column's first value that is `wrong`, or about all distinct ones."""
    at_fault = values[wrong.to_numpy(bool)]
    first, *others = at_fault.unique()
    found = f'{values.name} "{first}" {complaint}'
    if names_all and others:
        shown = ", ".join(f'"{label}"' for label in others[:_MOST_LABELS])
        more = f" and {len(others) - _MOST_LABELS:,} more" if len(others) > _MOST_LABELS else ""
        found += f" Likewise {shown}{more}."
    error = ColumnFault(*fault(values, at_fault.index[0], found).args)
    error.values, error.found, error.names_all = at_fault, found, names_all and bool(others)
    return error


def refuse(values: pd.Series, wrong: pd.Series, complaint: str) -> None:
    """Stop at the first value of a column that is `wrong`."""
    if wrong.any():
        raise column_fault(values, wrong, complaint)


def each_fault(error: InputError) -> list[InputError]:
    """The faults that an error holds."""
    return error.each if isinstance(error, SeveralFaults) else [error]


def raise_together(errors: Iterable[InputError]) -> None:
    """Raise any errors as one. A fault that several files share is named once."""
    distinct: dict[str, InputError] = {}
    for error in (one for several in errors for one in each_fault(several)):
        distinct.setdefault(getattr(error, "found", str(error)), error)
    if len(distinct) == 1:
        raise next(iter(distinct.values()))
    if distinct:
        together = SeveralFaults("\n".join(map(str, distinct.values())))
        together.each = list(distinct.values())
        raise together


def all_or_faults(actions: Iterable[Callable[[], Any]]) -> list[Any]:
    """The result of every action, or else one error with the faults of them all."""
    results, errors = [], []
    for action in actions:
        try:
            results.append(action())
        except InputError as error:
            errors.append(error)
    raise_together(errors)
    return results
