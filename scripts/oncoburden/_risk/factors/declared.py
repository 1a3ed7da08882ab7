"""A risk that the configuration declares under `risk.factors`."""

from pathlib import Path

from oncoburden._risk.context import RiskContext
from oncoburden._risk.factors.categorical import categorical_risk
from oncoburden._risk.factors.continuous import continuous_risk
from oncoburden._risk.factors.effects import load_effects, youngest
from oncoburden._risk.fractions import write_risk
from oncoburden._settings.risk_factors import Factor


def declared_risk(context: RiskContext, risk: str, factor: Factor, folder: str | Path) -> None:
    with write_risk(folder, context, factor.counterfactual) as out:
        effects = load_effects(context, risk, factor.relative_risks, out)
        if not effects:
            return
        if risk == "radon" and factor.tmrel == (0, 0):
            out.add_caveat("unverified", "That GBD 2019's TMREL for radon is 0 Bq/m³ is recalled.")
        first_age = youngest(effects) if factor.first_age is None else factor.first_age
        estimate = categorical_risk if factor.tmrel is None else continuous_risk
        estimate(context, risk, factor, effects, first_age, out)
