"""The results of single studies of a risk, by category or by range of doses."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._core.risk_inputs import DOSES, OPEN_RANGE, REFERENCES
from oncoburden._settings.study_sources import StudyTable
from oncoburden._sources import estimates, labels
from oncoburden._sources.faults import refuse
from oncoburden._sources.files import require_columns
from oncoburden._sources.relative_risks import EXPOSED, causes_by_label


def read_risk_studies(folder: Path, source: StudyTable, others: Sequence[str] = ()) -> pd.DataFrame:
    """study, cause, sex, log_rr, variance, and either `category` or `DOSES` and `REFERENCES`.

    `attrs` has the `file`, its `unknown` causes and the number of `open` ranges.
    """
    columns = source.columns.model_dump()
    rows = estimates.selected_rows(folder, source, list(filter(None, columns.values())))
    if source.cause:
        rows, columns = rows.assign(cause=source.cause), columns | {"cause": "cause"}
    label = require_columns(rows, [columns["cause"] or "cause"])[columns["cause"] or "cause"]
    cause = label.map(labels.plain).map(causes_by_label(label, source.causes, others))
    if cause.isna().all():
        refuse(label, cause.isna(), "is not a cause, nor is any other. Name them in `causes`.")
    unknown, rows = label[cause.isna()].unique().tolist(), rows[cause.notna()]
    found = estimates.optional_columns(rows, columns)
    refuse(found["study"], found["study"] == "", "is empty. Fill it in on every row.")
    table = _effects(rows, found, source.log_scale).assign(
        study=found["study"],
        cause=cause,
        label=label,
        sex=labels.sexes(found["sex"]) if "sex" in found else "both",
    )
    is_reference = (table["log_rr"] == 0) & ~(table["variance"] > 0)
    complaint = "has no interval or standard error above 0, and is not a reference of 1. Add one."
    refuse(found["rr"], ~is_reference & ~(table["variance"] > 0), complaint)
    open_ranges = 0
    if "dose" in found:
        table[DOSES], is_open = _range(rows, found, DOSES)
        table[REFERENCES] = _references(rows, found, table, is_reference)
        is_same = (table[DOSES].to_numpy() == table[REFERENCES].to_numpy()).all(axis=1)
        refuse(found["dose"], is_same & ~is_reference, "is its own reference. Correct it.")
        open_ranges = int(is_open.sum())
    elif "category" in found:
        refuse(found["category"], found["category"] == "", "is empty. Fill it in on every row.")
        table["category"] = found["category"].map(labels.plain)
    else:
        table["category"] = EXPOSED
    refuse(found["study"], table.drop(columns="cause").duplicated(), "repeats a row. Remove one.")
    if is_reference.all():
        raise InputError(f"{rows.attrs['file']} has only reference rows. Add the studies' results.")
    table = table[~is_reference].explode("cause")
    table.attrs = {"file": rows.attrs["file"], "unknown": unknown, "open": open_ranges}
    return table


def _effects(rows: pd.DataFrame, found: Mapping[str, pd.Series], is_log: bool) -> pd.DataFrame:
    rr = estimates.column_numbers(rows, found["rr"])
    refuse(found["rr"], rr.isna(), "is not a number. Fill it in, or remove the row.")
    values = estimates.interval(rows, found, rr).assign(rr=rr)
    if not is_log:
        complaint = "or its limit is not above 0. For logarithms, set `log_scale: true`."
        refuse(found["rr"], (values <= 0).any(axis="columns"), complaint)
        values = values.apply(np.log)
    error = (values["upper"] - values["lower"]) / INTERVAL_WIDTH
    if "se" in found:
        error = estimates.column_numbers(rows, found["se"], minimum=0).fillna(error)
    return pd.DataFrame({"log_rr": values["rr"], "variance": error**2})


def _range(
    rows: pd.DataFrame, found: Mapping[str, pd.Series], ends: list[str]
) -> tuple[np.ndarray, pd.Series]:
    """Over row and end, and whether each was open."""
    low, high = (
        estimates.column_numbers(rows, found.get(end, found[ends[0]]), minimum=0) for end in ends
    )
    refuse(found[ends[0]], low.isna(), "is not a dose. Fill it in on every row.")
    refuse(found[ends[0]], low > high, "is above the upper end of its range. Correct it.")
    return np.column_stack([low, high.fillna(OPEN_RANGE * low)]), high.isna() & (low > 0)


def _references(
    rows: pd.DataFrame, found: Mapping[str, pd.Series], table: pd.DataFrame, is_reference: pd.Series
) -> np.ndarray:
    """Those of their own columns, or else of the study's reference row, or else no exposure."""
    if "reference" in found:
        return _range(rows, found, REFERENCES)[0]
    series = table[["study", "label", "sex"]]
    complaint = "has two reference rows. Give each comparison its own name as a study."
    refuse(found["study"][is_reference], series[is_reference].duplicated(), complaint)
    own = table[DOSES].where(is_reference).groupby([series[key] for key in series])
    return own.transform("max").fillna(0).to_numpy()
