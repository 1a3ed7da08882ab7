"""Reading any source that a risk names, other than surveys and supply."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from oncoburden._core.locations import Locations
from oncoburden._settings.alcohol import TourismTable
from oncoburden._settings.risk_base import RiskSource
from oncoburden._settings.risk_factors import CarcinogenRates
from oncoburden._settings.risk_sources import ExposureTable, RelativeRiskTable
from oncoburden._settings.study_sources import StudyTable
from oncoburden._settings.tobacco import IhmeSmokingByAge
from oncoburden._sources.carcinogen_rates import read_carcinogen_rates
from oncoburden._sources.exposures import read_exposures
from oncoburden._sources.ihme_smoking import read_smoking_by_age
from oncoburden._sources.relative_risks import read_relative_risks
from oncoburden._sources.risk_studies import read_risk_studies
from oncoburden._sources.tourism import read_tourism


def read_risk_source(
    source: RiskSource, folder: Path, locations: Locations, other_outcomes: Sequence[str] = ()
) -> pd.DataFrame:
    """The source's table, in the columns that `_core/risk_inputs.py` gives for its reader.

    `other_outcomes` are read from a source of relative risks though they are no cause of ours.
    Whether a value must be a proportion, and which industries there are, only the risk can check.
    """
    table = _read(source, folder, locations, other_outcomes)
    # Relative to `folder`, so that the stored table is the same wherever the study lies.
    table.attrs["file"] = source.path
    return table


def _read(
    source: RiskSource, folder: Path, locations: Locations, other_outcomes: Sequence[str]
) -> pd.DataFrame:
    match source:
        case ExposureTable():
            return read_exposures(folder, source, locations)
        case IhmeSmokingByAge():
            return read_smoking_by_age(folder, source, locations)
        case RelativeRiskTable():
            return read_relative_risks(folder, source, other_outcomes)
        case StudyTable():
            return read_risk_studies(folder, source, other_outcomes)
        case CarcinogenRates():
            return read_carcinogen_rates(folder, source)
        case TourismTable():
            return read_tourism(folder, source, locations)
    raise NotImplementedError(f"`read_risk_source` does not know the reader {source.reader}")
