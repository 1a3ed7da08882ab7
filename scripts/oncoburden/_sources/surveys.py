"""The study's surveys of exposure, as one table of points."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import ANSWER_TYPES, POINT_TYPES
from oncoburden._settings.survey_sources import SurveyMicrodata, SurveySource
from oncoburden._sources.microdata import read_microdata
from oncoburden._sources.survey_tables import read_survey_table


def read_surveys(
    sources: Mapping[str, SurveySource], data_dir: Path, locations: Locations, account: Account
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The points, and the single answers behind those means that come from microdata.

    `definition` is empty for the indicator's own. `variance`, `size` and `sd` are NaN if unknown.
    """
    points, answers = [], []
    for name, source in sources.items():
        if isinstance(source, SurveyMicrodata):
            own, amounts = read_microdata(name, source, data_dir, locations, account)
            answers.append(amounts.assign(source=name))
        else:
            own = read_survey_table(name, source, data_dir, locations, account)
        points.append(own.assign(source=name))
    return _joined(points, POINT_TYPES), _joined(answers, ANSWER_TYPES)


def _joined(tables: list[pd.DataFrame], types: dict[str, str]) -> pd.DataFrame:
    filled = [table for table in tables if len(table)] or [pd.DataFrame(columns=list(types))]
    return pd.concat(filled, ignore_index=True)[list(types)].astype(types)
