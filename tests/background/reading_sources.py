"""A short way to read a source of population, death rates or covariates."""

from oncoburden._core.ledger import Account
from oncoburden._sources.registry import Reading, read_source


def read_background(folder, settings, locations, years, account=None):
    reading = Reading(folder, locations, account or Account("read"), years)
    return read_source("source", settings, reading)
