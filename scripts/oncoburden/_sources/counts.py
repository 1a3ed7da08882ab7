"""Reading any source of cases or deaths."""

from pathlib import Path

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._reference.packages import detailed_codes
from oncoburden._settings.count_sources import (
    Ci5,
    CountSource,
    Records,
    Table,
    WhoPortal,
    WhoRaw,
    Wonder,
)
from oncoburden._sources.ci5 import read_ci5
from oncoburden._sources.records import read_records
from oncoburden._sources.table import read_count_table
from oncoburden._sources.tally import Tally
from oncoburden._sources.who_portal import read_who_portal
from oncoburden._sources.who_raw import read_who_raw
from oncoburden._sources.wonder import read_wonder


def read_counts(
    name: str,
    spec: CountSource,
    data: Path,
    locations: Locations,
    packages: Path | None = None,
    is_alone: bool = True,
) -> tuple[Counts, Account]:
    """`data` is the folder of the input files, and `packages` the user's own, if any."""
    tally = Tally(name, is_alone)
    match spec:
        case WhoRaw():
            detailed = {coding: detailed_codes(coding, packages) for coding in icd.CODINGS}
            counts = read_who_raw(spec, data, locations, tally, detailed)
        case Ci5():
            counts = read_ci5(spec, data, locations, tally)
        case WhoPortal():
            counts = read_who_portal(spec, data, locations, tally)
        case Table():
            counts = read_count_table(spec, data, locations, tally)
        case Records():
            counts = read_records(spec, data, locations, tally)
        case Wonder():
            counts = read_wonder(spec, data, locations, tally)
    return counts, tally.close(counts)
