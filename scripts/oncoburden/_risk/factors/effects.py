"""A risk's relative risks for the study's causes: its own source's, or those built in."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, SEXES, age_range
from oncoburden._reference.tables import reference_table
from oncoburden._risk.context import RiskContext
from oncoburden._risk.curves import DoseCurve
from oncoburden._risk.exposures import Array
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.relative_risks import (
    RelativeRisk,
    by_cause,
    load_relative_risks,
    notify_of_gaps,
)

Effects = Mapping[str, RelativeRisk]


def load_effects(context: RiskContext, risk: str, source: str | None, out: RiskWriter) -> Effects:
    found = load_relative_risks(context, source, out) if source else _built_in(context, risk, out)
    effects = {cause: found[cause] for cause in context.causes if cause in found}
    if not effects:
        out.notify(f"Its relative risks are for none of the study's causes: {', '.join(found)}.")
    return effects


def _built_in(context: RiskContext, risk: str, out: RiskWriter) -> Effects:
    rows = reference_table("relative_risks").query("risk == @risk")
    if rows.empty:
        raise InputError(
            f"risk.factors.{risk}: no relative risks are built in for it. Add a source with the "
            "reader relative_risks, and name it in the risk's `relative_risks`."
        )
    for cause, text in rows.loc[rows["stand_in"] != "", ["cause", "stand_in"]].to_numpy():
        out.add_caveat("stand-in", text, [cause])
    found = by_cause(_on_cells(rows), "relative_risks.csv")
    notify_of_gaps(context, "Built-in relative risks", found, out)
    return found


def _on_cells(rows: pd.DataFrame) -> pd.DataFrame:
    """Built-in rows in the form of a source's table: one for each sex and age group they cover."""
    is_curve = rows["level"].str.isdecimal().all()
    cells = rows[["rr", "lower", "upper"]].replace("", np.nan).astype(float)
    cells = cells.assign(
        cause=rows["cause"],
        level=rows["level"].astype(float) if is_curve else rows["level"],
        sex=rows["sex"].map({"both": [0, 1], SEXES[0]: [0], SEXES[1]: [1]}),
        age=rows["age"].replace("all", "0+").map(_age_groups),
    )
    return cells.explode("sex").explode("age").astype({"sex": int, "age": int})


def _age_groups(label: str) -> list[int]:
    """The positions in the grid of the groups within a range such as 15+."""
    start, end = age_range(label)
    return [position for position, age in enumerate(AGES) if start <= age < end]


def youngest(effects: Effects) -> int:
    return min(effect.first_age for effect in effects.values())


def affected_sexes(effects: Effects) -> list[str]:
    acts = np.any([(effect.mean != 1).any(axis=(1, 2)) for effect in effects.values()], axis=0)
    return np.array(SEXES)[acts].tolist() or list(SEXES)


def effect_draws(
    context: RiskContext, risk: str, cause: str, effect: RelativeRisk, first_age: int
) -> Array:
    """Over level, sex, age and draw."""
    deviates = context.normals("rr", risk, effect.origin or cause)
    return np.moveaxis(effect.draws(deviates, first_age), 2, 0)


def tmrel_draws(context: RiskContext, risk: str, tmrel: tuple[float, float]) -> Array:
    return tmrel[0] + (tmrel[1] - tmrel[0]) * context.uniforms("tmrel", risk)


def tabulated_curve(
    key: str, effect: RelativeRisk, values: Array, tmrel: Array, protective: bool = False
) -> DoseCurve:
    """`key` names the setting in errors."""
    if not effect.is_curve or len(effect.levels) < 2:
        raise InputError(
            f"{key}: a continuous risk needs relative risks at two doses or more, but found "
            f"{', '.join(map(str, effect.levels))}. Give a source with a column of doses or, for "
            "one relative risk per unit, set `per`."
        )
    doses = np.array(effect.levels, dtype=float)
    if not protective and tmrel.min() < doses[0]:
        raise InputError(
            f"{key}: the relative risks start at a dose of {doses[0]:g}, above the tmrel. Add a "
            "row for the reference dose, with a relative risk of 1."
        )
    return DoseCurve(doses, values, tmrel, protective)
