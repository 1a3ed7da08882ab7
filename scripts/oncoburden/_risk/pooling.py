"""Relative risks from single studies: by meta-analysis, or as a curve by meta-regression."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._core.risk_inputs import DOSES, OPEN_RANGE, REFERENCES
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import Array
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.relative_risks import RelativeRisk
from oncoburden._stats.dose_response import Shape, fit_dose_response
from oncoburden._stats.meta_analysis import dersimonian_laird

_CURVE_POINTS = 61
_QUOTED_POINTS = (6, 15, 30, 60)


@dataclass(frozen=True)
class PooledRisk(RelativeRisk):
    """Its draws are those of the fit's coefficients, so a curve's shape varies too."""

    log_draws: Array
    """Over sex, level and draw."""

    def draws(self, deviates: Array, first_age: int) -> Array:
        if len(deviates) != self.log_draws.shape[-1]:
            return super().draws(deviates, first_age)
        applies = np.array(AGES[AGES.index(first_age) :]) >= self.first_age
        applies = applies[:1] if applies.all() else applies
        return np.exp(self.log_draws[:, None] * applies[:, None, None])


def pool_studies(
    context: RiskContext, name: str, table: pd.DataFrame, out: RiskWriter
) -> dict[str, RelativeRisk]:
    """The pooled relative risks of each cause in `table`, the rows of the source `name`."""
    source, file = context.sources[name], table.attrs["file"]
    if count := table.attrs["open"]:
        out.notify(f"{name}: {count} open ranges of doses end at {OPEN_RANGE} times their start.")
    for cause in sorted(set(source.by_sex) - set(table["cause"])):
        raise InputError(f'sources.{name}.by_sex: {file} has no study of "{cause}". Remove it.')

    found: dict[str, RelativeRisk] = {}
    for cause in sorted(set(table["cause"])):
        studies = table[table["cause"] == cause]
        is_curve = "category" not in studies
        if is_curve:
            levels = np.linspace(0, studies[DOSES + REFERENCES].to_numpy().max(), _CURVE_POINTS)
        else:
            levels = np.unique(studies["category"])
        fits = []
        for sex in SEXES if cause in source.by_sex else ("both",):
            own = studies if sex == "both" else studies[studies["sex"] == sex]
            if own.empty or not (is_curve or own["category"].nunique() == len(levels)):
                raise InputError(
                    f"{file}: the {sex} studies of {cause} do not cover every level. Add them, or "
                    f"take {cause} out of sources.{name}.by_sex."
                )
            subject = f"{name}: {cause}, {sex}"
            centre, root, text = (
                _curve(own, levels, source.shape, subject) if is_curve else _categories(own)
            )
            out.notify(f"{subject}: {text}")
            normals = [context.normals("pool", name, cause, sex, j) for j in range(len(root.T))]
            fits.append((centre, np.linalg.norm(root, axis=1), centre[:, None] + root @ normals))
        centre, error, log_draws = (np.stack(arrays) for arrays in zip(*fits, strict=True))
        applies = np.outer(np.ones(len(SEXES)), np.array(AGES) >= source.first_age)[..., None]
        mean, lower, upper = (
            np.exp((centre + shift)[:, None] * applies)
            for shift in (error**2 / 2, -INTERVAL_WIDTH / 2 * error, INTERVAL_WIDTH / 2 * error)
        )
        found[cause] = PooledRisk(
            tuple(levels.tolist()), mean, lower, upper, source.first_age, log_draws
        )
    return found


def _categories(studies: pd.DataFrame) -> tuple[Array, Array, str]:
    """ln RR by level, a root of its covariance, and a sentence about it."""
    pooled, sentences = [], []
    for category, own in studies.groupby("category"):
        fit = dersimonian_laird(own["log_rr"].to_numpy(), own["variance"].to_numpy())
        pooled.append((fit.mean, fit.standard_error))
        sentences.append(
            f"{category} {_quoted(*pooled[-1])} from {len(own)} results "
            f"(τ² {fit.between_variance:.3f}, I² {fit.heterogeneity:.0%})"
        )
    centre, error = np.transpose(pooled)
    return centre, np.diag(error), f"{'; '.join(sentences)}."


def _curve(
    studies: pd.DataFrame, doses: Array, shape: Shape, subject: str
) -> tuple[Array, Array, str]:
    try:
        curve = fit_dose_response(
            studies["log_rr"].to_numpy(),
            studies["variance"].to_numpy(),
            studies["study"].to_numpy(),
            studies[DOSES].to_numpy(),
            studies[REFERENCES].to_numpy(),
            shape,
        )
        root = curve.log_risk(doses, np.linalg.cholesky(curve.fit.covariance).astype(float))
    except np.linalg.LinAlgError:
        raise InputError(f"{subject}: the doses do not determine a curve. Check them.") from None
    if not curve.fit.converged:
        raise InputError(
            f"{subject}: the meta-regression does not converge. Check the doses and errors, or "
            "set the source's `shape` to log_linear."
        )
    centre, error = curve.log_risk(doses), np.linalg.norm(root, axis=1)
    quoted = ", ".join(f"{_quoted(centre[k], error[k])} at {doses[k]:.3g}" for k in _QUOTED_POINTS)
    count = studies["study"].nunique()
    return centre, root, f"{len(studies)} results of {count} studies give {quoted}."


def _quoted(log_rr: float, error: float) -> str:
    rr, lower, upper = np.exp(log_rr + error * INTERVAL_WIDTH * np.array([0, -0.5, 0.5]))
    return f"{rr:.2f} ({lower:.2f}-{upper:.2f})"
