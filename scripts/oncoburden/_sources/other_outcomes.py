"""What a source of relative risks is read for besides cancers. Light, since a rule imports it."""

from oncoburden._settings.risk import RiskSettings


def other_outcomes(source: str, risk: RiskSettings | None) -> list[str]:
    """The outcomes that weigh in alcohol's TMREL, if `source` has alcohol's curves."""
    if risk and risk.alcohol and risk.alcohol.relative_risks == source:
        return list(risk.alcohol.tmrel_weights)
    return []
