"""Relative risks by sex, age and level of exposure, and draws of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS, AGES, SEXES
from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._reference.causes import aetiologies, causes
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import Array, bisect, compact
from oncoburden._risk.fractions import RiskWriter

_LIMIT = INTERVAL_WIDTH / 2


@dataclass(frozen=True)
class RelativeRisk:
    """One cause's. It is 1 for a sex that the table lacks, and below the table's youngest age."""

    levels: tuple[float, ...] | tuple[str, ...]
    """Doses in rising order, or categories in lower case."""
    mean: Array
    """Over sex, all age groups and level."""
    lower: Array
    upper: Array
    first_age: int
    """The youngest that the table has."""
    origin: str = field(default="", kw_only=True)
    """The source's first cause with these very numbers. They are one estimate, with one error."""

    @property
    def is_curve(self) -> bool:
        return not isinstance(self.levels[0], str)

    def draws(self, deviates: Array, first_age: int) -> Array:
        """Over sex, the ages from `first_age`, level and draw; sex and age have length 1 if alike.

        A draw's one standard normal deviate moves the whole curve. Each side of the median is
        log-normal, and the median is set so that the draws have the table's mean and both limits.
        """
        table = np.stack([self.mean, self.lower, self.upper])[:, :, AGES.index(first_age) :]
        mean, lower, upper = np.log(compact(table, axes=(1, 2)))

        def surplus(median: Array) -> Array:
            below, above = (median - lower) / _LIMIT, (upper - median) / _LIMIT
            halves = np.exp(below**2 / 2) * ndtr(-below) + np.exp(above**2 / 2) * ndtr(above)
            return np.asarray(median + np.log(halves) - mean)

        median = bisect(surplus, lower, upper)[..., None]
        reach = np.where(deviates < 0, median - lower[..., None], upper[..., None] - median)
        return np.asarray(np.exp(median + reach * deviates / _LIMIT))


def load_relative_risks(
    context: RiskContext, name: str, out: RiskWriter, others: Sequence[str] = ()
) -> dict[str, RelativeRisk]:
    """The relative risks of every cause in the source `name`, whether or not the study has it.

    `others` are further outcomes to take, by the file's names.
    """
    table = _wanted_outcomes(context.table(name), others)
    out.add_source_caveats(name)
    if unknown := table.attrs["unknown"]:
        out.notify(f"{name}: not read, unless named in its `causes`: {'; '.join(unknown)}.")
    if context.sources[name].reader == "risk_studies":
        # That module builds on this one.
        from oncoburden._risk.pooling import pool_studies

        return pool_studies(context, name, table, out)
    if table["lower"].isna().any():
        out.notify(f"{name}: relative risks without an interval are taken as exact.")
    found = by_cause(table, table.attrs["file"])
    notify_of_gaps(context, name, found, out)
    return found


def _wanted_outcomes(table: pd.DataFrame, others: Sequence[str]) -> pd.DataFrame:
    """The rows of our causes and of `others`. A shared source may have more, for another risk."""
    is_wanted = table["cause"].isin([*causes(), *aetiologies(), *others])
    wanted = table[is_wanted]
    unknown = [*table.attrs["unknown"], *table["cause"][~is_wanted].unique()]
    wanted.attrs = table.attrs | {"unknown": unknown}
    return wanted


def notify_of_gaps(
    context: RiskContext, name: str, found: Mapping[str, RelativeRisk], out: RiskWriter
) -> None:
    """A sex or a category that the table lacks has a fraction of 0, which must not go unsaid."""
    levels = {level for risk in found.values() if not risk.is_curve for level in risk.levels}
    for cause in filter(found.__contains__, context.causes):
        risk, sexes = found[cause], (causes() | aetiologies())[cause].sexes
        absent = [f"{sex}s" for sex in sexes if (risk.upper[SEXES.index(sex)] == 1).all()]
        absent += sorted(map(str, levels - set(risk.levels))) * (not risk.is_curve)
        if absent:
            out.notify(f"{name}: {cause} has no excess risk for {', '.join(absent)}.")


def by_cause(table: pd.DataFrame, file: str) -> dict[str, RelativeRisk]:
    found = {}
    origins: dict[tuple[object, bytes], str] = {}
    table = table.fillna({"lower": table["rr"], "upper": table["rr"]})
    for cause, cells in table.groupby("cause"):
        position, levels = pd.factorize(cells["level"], sort=True)
        values = np.full((len(SEXES), len(AGES), len(levels), 3), np.nan)
        values[cells["sex"], cells["age"], position] = cells[["rr", "lower", "upper"]]
        has_begun = np.maximum.accumulate(~np.isnan(values).all(axis=(2, 3)), axis=1)
        values[~has_begun] = 1
        for sex, age, level in np.argwhere(np.isnan(values[..., 0]))[:1]:
            raise InputError(
                f"{file}: {cause} has no relative risk for {levels[level]}, {SEXES[sex]}, age "
                f"{AGE_LABELS[age]}. Give every level for every age from the youngest to 95+."
            )
        mean, lower, upper = np.moveaxis(values, -1, 0)
        first_age = AGES[cells["age"].min()]
        risk = RelativeRisk(tuple(levels.tolist()), mean, lower, upper, first_age)
        origin = origins.setdefault((risk.levels, values.tobytes()), str(cause))
        found[str(cause)] = replace(risk, origin=origin)
    return found
