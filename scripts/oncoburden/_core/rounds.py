"""The rounds of GBD, and the defaults in which an earlier one differs from GBD 2019."""

from collections.abc import Mapping
from typing import Any, Literal

Round = Literal["gbd2019", "gbd2017"]

DEFAULT_ROUND: Round = "gbd2019"

ROUND_DEFAULTS: dict[str, dict[str, Any]] = {
    "gbd2019": {},
    # Force 2019, appendix.
    "gbd2017": {
        "mir": {
            "min_cases": 25,
            "caps": "all_ages",
            "stgpr": {"tiered": {}, "amplitude": 2, "scale": 15},
        },
        "nonfatal": {
            "survival_model": "poisson",
            "survival_floor": True,
            "survival_curves": "all_ages",
            "life_table": "gbd2017",
        },
    },
}


def overlaid(base: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with the values of `own`. Sections are merged key by key, and lists are replaced."""
    merged = dict(base)
    for key, value in own.items():
        is_section = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = overlaid(base[key], value) if is_section else value
    return merged
