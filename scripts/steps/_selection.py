"""What the two selections of data share."""

from collections.abc import Iterator

from _job import Job
from oncoburden._core.artefacts import read_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.candidates import join_sources
from oncoburden._prepare.selection import drop_poor_registration
from oncoburden._prepare.sieve import Sieve
from oncoburden._settings.exclusions import Exclusion
from oncoburden._settings.prepare import PrepareSettings

# Causes are selected apart from one another, and a few at a time keep memory small.
_CAUSES_AT_ONCE = 4


def sieves_of(job: Job, account: Account) -> Iterator[Sieve]:
    """All sources' cells, less the analyst's exclusions and poor vital registration."""
    exclusions = [Exclusion(**entry) for entry in job.params.exclude]
    locations, quality = Locations(read_table(job.input.locations)), read_table(job.input.quality)
    causes, unmatched = sorted(job.params.causes), []
    for first in range(0, len(causes), _CAUSES_AT_ONCE):
        some = causes[first : first + _CAUSES_AT_ONCE]
        cells = (read_table(path, *some) for path in job.input.cells)
        sieve, own = Sieve(join_sources(list(cells), job.params.sources)), Account(account.step)
        sieve.exclude(exclusions, locations, own)
        unmatched.append(set(own.notices))
        drop_poor_registration(sieve, quality, PrepareSettings(**job.params.settings))
        yield sieve
    account.notices += sorted(set.intersection(*unmatched))
