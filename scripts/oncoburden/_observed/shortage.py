"""The message for a study whose counts do not fill its grid."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from oncoburden._core.ledger import Account

SETTINGS_FOR_GAPS = {"scope", "missing", "zero", "suppressed", "suppressed_as"}

_SHOWN = 6


def refusal(
    left_out: Mapping[str, str],
    accounts: Iterable[Account],
    tables: Mapping[str, Mapping[str, Any]],
) -> str:
    """`accounts` are those of the steps so far, which the ledger will not show if the run stops.

    `tables` has the `SETTINGS_FOR_GAPS` of each source that is a table.
    """
    lines = [f"  {cause}: {reason}." for cause, reason in left_out.items()]
    if len(lines) > _SHOWN:
        lines[_SHOWN:] = [f"  And {len(lines) - _SHOWN} more causes."]
    dropped: dict[str, dict[str, None]] = {}
    for entry in (entry for account in accounts for entry in account.entries):
        dropped.setdefault(entry.source, {}).update(dict.fromkeys(entry.drops))
    drops = [f"  {source}: {'; '.join(reasons)}." for source, reasons in dropped.items() if reasons]
    return "\n".join(
        [
            "observed mode needs data for every cell, and never takes a missing count as 0.",
            *lines,
            " ".join(
                [
                    "Add the data, or narrow `years`, `causes` or the locations.",
                    *_advice(tables),
                    "See docs/national.md.",
                ]
            ),
            *(["Counts were set aside for these reasons:", *drops] if drops else []),
        ]
    )


def _advice(tables: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    """The settings that could fill a gap, for the tables that lack them."""
    lacking = {
        "leaves out the rows that are 0, give it a `scope`": lambda own: not own["scope"],
        "withholds small counts, give it `suppressed_as`": (
            lambda own: own["suppressed"] and own["suppressed_as"] is None
        ),
        "writes 0 as a mark that `missing` lists, or as nothing, list that under `zero`": (
            lambda own: not own["zero"]
        ),
    }
    for advice, applies in lacking.items():
        if names := [name for name, own in tables.items() if applies(own)]:
            yield f"If the source {' or '.join(names[:_SHOWN])} {advice}."
