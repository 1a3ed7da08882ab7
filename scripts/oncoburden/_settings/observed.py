"""Settings: what a study in observed mode can estimate from its sources."""

from collections.abc import Iterable
from typing import Any

from oncoburden._core.grid import MEASURES
from oncoburden._settings.count_sources import Described, Table
from oncoburden._settings.layout import FROM_NAME

_NEEDS = {
    "deaths": ("deaths",),
    "incidence": ("cases",),
    "prevalence": ("cases", "survival"),
    "ylls": ("deaths",),
    "ylds": ("cases", "survival"),
    "dalys": ("deaths", "cases", "survival"),
}


def absent_measures(sources: Iterable[Any]) -> dict[str, str]:
    """Each measure that the sources cannot give, with the reason."""
    given = {item for source in sources for item in _supplies(source)}
    lacking = {m: [need for need in _NEEDS[m] if need not in given] for m in MEASURES}
    return {m: f"no source supplies {' or '.join(needs)}" for m, needs in lacking.items() if needs}


def check_observed(sources: Iterable[Any]) -> None:
    given = {item for source in sources for item in _supplies(source)}
    if not given & {"cases", "deaths"}:
        raise ValueError("sources: none supplies cases or deaths; see docs/national.md")
    if not given & {"population", "person_years"}:
        raise ValueError(
            "sources: none supplies population. Add a source with the reader population, or give "
            "a table's columns.person_years or columns.rate"
        )
    for role, need, why in (
        ("survival", "cases", "turns cases into prevalence"),
        ("survival", "death_rates", "is relative to deaths from all causes"),
        ("procedures", "survival", "counts only for prevalence"),
    ):
        if role in given and need not in given:
            raise ValueError(
                f"sources: a source of {role} {why}, and none supplies {need}. Add one, or remove "
                f"the source of {role}; see docs/national.md"
            )


def is_alone(source: Any, sources: Iterable[Any]) -> bool:
    """Whether a source has a `scope`, and no other could count the same events."""
    counted = _supplies(source) & {"cases", "deaths"}

    def is_rival(other: Any) -> bool:
        keys = ("location", "population", "year", "sex")
        pairs = [[getattr(each, key, None) for each in (source, other)] for key in keys]
        differs = any(all(pair) and FROM_NAME not in pair and len(set(pair)) > 1 for pair in pairs)
        return other is not source and bool(counted & _supplies(other)) and not differs

    return bool(getattr(source, "scope", None)) and not any(map(is_rival, sources))


def _supplies(source: Any) -> set[str]:
    if source.role != "counts":
        return {source.role}
    has_people = isinstance(source, Described) and source.person_years is not None
    if isinstance(source, Table):
        columns = source.columns
        counts = {name for name in ("cases", "deaths") if getattr(columns, name)}
        has_people |= bool(columns.person_years or columns.rate)
    else:
        has_cases = source.reader == "ci5" or getattr(source, "kind", None) == "registry"
        counts = {"cases" if has_cases else "deaths"}
        has_people |= source.reader in ("ci5", "wonder")
    return counts | {"person_years"} if has_people else counts
