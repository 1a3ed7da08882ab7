"""Surveys as their reports tabulate them."""

from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.grid import UNKNOWN_AGE, age_label
from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.survey_sources import INDICATORS, SurveyTable
from oncoburden._sources import labels
from oncoburden._sources.estimates import GAPS
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import numbers
from oncoburden._sources.relabelled import read_relabelled

_MEASURES = ("standard_error", "lower", "upper", "sample_size", "sd")
_OPTIONAL = ("definition", "survey", "representative", *_MEASURES)
_SERIES = ["survey", "indicator", "definition", "location", "year"]
_TRUTHS = dict.fromkeys(("", "true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)


def read_survey_table(
    name: str, source: SurveyTable, data_dir: Path, locations: Locations, account: Account
) -> pd.DataFrame:
    """One point per row and sex, less the totals of other rows."""
    required = ["location", "year", "age", *(source.value_by_sex.values() or ("sex", "value"))]
    required += [] if source.indicator else ["indicator"]
    rows = read_relabelled(name, source, data_dir, required, _OPTIONAL, locations, account)
    if source.indicator:
        rows = rows.assign(indicator=source.indicator)
    for column in _MEASURES if len(source.value_by_sex) > 1 else ():
        complaint = "cannot belong to several sexes. Give each sex its own row."
        refuse(rows[column], rows[column] != "", complaint)
    by_sex = [rows.assign(sex=sex, value=rows[c]) for sex, c in source.value_by_sex.items()]
    points = pd.concat([_points(part, source) for part in by_sex or [rows]])
    if outside := points.pop("is_outside").sum():
        account.notify(name, f"Values outside their own limits, used all the same: {outside:,}.")
    if blank := points["value"].isna().sum():
        account.notify(name, f"Values that are blank: {blank:,}.")
    points = points.dropna(subset="value").rename_axis("row").reset_index()
    is_total = _totals(points, rows)
    if is_total.any():
        account.notify(name, f"Not used, as totals of finer rows: {is_total.sum():,} values.")
    return points[~is_total].drop(columns="row")


def middle_years(periods: pd.Series) -> pd.Series:
    return labels.periods(periods).astype(int).sum(axis="columns") // 2


def _points(rows: pd.DataFrame, source: SurveyTable) -> pd.DataFrame:
    indicator = rows["indicator"].map(labels.plain).str.replace(" ", "_")
    known = f"is not one of {', '.join(INDICATORS)}. Correct it, or give it under `labels`."
    refuse(rows["indicator"], ~indicator.isin(list(INDICATORS)), known)
    sex, ages = labels.sexes(rows["sex"]), labels.ages(rows["age"]).astype(int)
    refuse(rows["sex"], sex == "unknown", "cannot be modelled. Remove the row.")
    refuse(rows["age"], ages["age_start"] == UNKNOWN_AGE, "cannot be modelled. Remove the row.")
    representative = rows["representative"].map(labels.plain).map(_TRUTHS)
    refuse(rows["representative"], representative.isna(), "is not yes or no. Correct it.")

    is_proportion = indicator.map({k: one.is_proportion for k, one in INDICATORS.items()})
    unit = np.where(is_proportion.astype(bool) & source.percent, 100, 1)
    value, error, lower, upper = (
        numbers(rows, column, missing=GAPS, minimum=0) / unit
        for column in ("value", "standard_error", "lower", "upper")
    )
    greatest = indicator.map({k: one.greatest for k, one in INDICATORS.items()})
    complaint = "is too large for its indicator. For percentages, set `percent: true`."
    refuse(rows["value"], value > greatest, complaint)
    is_outside = (value < lower) | (value > upper)
    complaint = "is outside its limits. Correct it, or set `check_limits: false`."
    refuse(rows["value"], is_outside & source.check_limits, complaint)
    refuse(rows["lower"], lower > upper, "is above the upper limit. Correct it.")
    refuse(rows["value"], lower.isna() != upper.isna(), "has only one limit. Give both or neither.")
    return pd.DataFrame(
        {
            "survey": rows["survey"],
            "indicator": indicator,
            "definition": rows["definition"].map(labels.plain),
            "location": rows["location"],
            "year": middle_years(rows["year"]),
            "sex": sex,
            **ages,
            "value": value,
            "variance": error.fillna((upper - lower) / INTERVAL_WIDTH) ** 2,
            "size": numbers(rows, "sample_size", missing=GAPS, minimum=1),
            "sd": numbers(rows, "sd", missing=GAPS, minimum=0),
            "representative": representative.astype(bool),
            "is_outside": is_outside,
        }
    )


def _totals(points: pd.DataFrame, rows: pd.DataFrame) -> pd.Series:
    """The points whose respondents are, in part, those of a finer point of the same survey."""
    cells = points[[*_SERIES, "sex", *labels.AGE, "row"]].reset_index(names="point")
    pairs = cells.merge(cells, on=_SERIES, suffixes=("", "_other")).query(
        "point != point_other and age_start < age_end_other and age_start_other < age_end"
    )
    same_sex = pairs["sex"] == pairs["sex_other"]
    start, end, other_start, other_end = (pairs[k + s] for s in ("", "_other") for k in labels.AGE)
    holds = (start <= other_start) & (other_end <= end)
    is_held = (other_start <= start) & (end <= other_end)
    for clash in pairs[same_sex & (holds == is_held)].head(1).to_dict("records"):
        own, other = (
            age_label(clash[f"age_start{s}"], clash[f"age_end{s}"]) for s in ("", "_other")
        )
        raise fault(
            rows,
            clash["row_other"],
            f'age "{other}" {"repeats" if own == other else "overlaps"} "{own}" in row '
            f"{clash['row']}. Remove one, or name each survey in a column `survey`.",
        )
    sexes = pairs[(pairs["sex"] == "both") & ~same_sex].groupby("point")["sex_other"].nunique()
    totals = [*pairs["point"][same_sex & holds], *sexes.index[sexes > 1]]
    return pd.Series(points.index.isin(totals), points.index)
