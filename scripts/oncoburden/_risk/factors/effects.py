"""A risk's relative risks for the study's causes: its own source's, or those built in."""

from collections.abc import Mapping

import numpy as np

from oncoburden._core.errors import InputError
from oncoburden._core.grid import SEXES
from oncoburden._reference.tables import FOLDER, reference_table
from oncoburden._risk.context import RiskContext
from oncoburden._risk.curves import Curve
from oncoburden._risk.exposures import Array
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.relative_risks import (
    RelativeRisk,
    by_cause,
    load_relative_risks,
    notify_of_gaps,
)
from oncoburden._settings.risk_sources import RelativeRiskColumns, RelativeRiskTable
from oncoburden._sources.relative_risks import read_relative_risks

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
        out.mark("stand-in", text, [cause])
    role = "dose" if rows["level"].str.isdecimal().all() else "category"
    source = RelativeRiskTable(
        reader="relative_risks",
        path="relative_risks.csv",
        rows={"risk": (risk,)},
        columns=RelativeRiskColumns.model_validate({role: "level"}),
    )
    found = by_cause(read_relative_risks(FOLDER, source), source.path)
    notify_of_gaps(context, "Built-in relative risks", found, out)
    return found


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
) -> Curve:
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
    return Curve(doses, values, tmrel, protective)
