"""The closed table of the operations that the file of a formula may name.

Each is a function from a `Formula` to its `Compute`, whose docstring lists the inputs, parameters
and arrays that it takes. The function that makes such a formula lies in the same module, so the
fingerprint of the step that writes one covers the code that evaluates it. The table holds names
and imports nothing, so that no step's fingerprint covers the operations of other steps.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

SUM = "sum"

OPERATIONS: dict[str, tuple[str, str]] = {
    "mir": ("oncoburden._mir.formula", "evaluate_mir"),
    "codem": ("oncoburden._mortality.codem.formula", "evaluate_codem"),
    "stgpr": ("oncoburden._mortality.stgpr", "evaluate_stgpr"),
    "remainder": ("oncoburden._mortality.remainder", "evaluate_remainder"),
    "corrected_deaths": ("oncoburden._mortality.codcorrect", "evaluate_corrected_deaths"),
    "observed_counts": ("oncoburden._observed.draws", "evaluate_observed_counts"),
    "incidence": ("oncoburden._nonfatal.measure_formulas", "evaluate_incidence"),
    "ylls": ("oncoburden._nonfatal.measure_formulas", "evaluate_ylls"),
    "dalys": ("oncoburden._nonfatal.measure_formulas", "evaluate_dalys"),
    "patients": ("oncoburden._nonfatal.patient_formulas", "evaluate_patients"),
    "prevalence": ("oncoburden._nonfatal.patient_formulas", "evaluate_prevalence"),
    "ylds": ("oncoburden._nonfatal.patient_formulas", "evaluate_ylds"),
    "aetiology_share": ("oncoburden._results.aetiologies", "evaluate_aetiology_share"),
    "aetiology_part": ("oncoburden._results.aetiologies", "evaluate_aetiology_part"),
    SUM: ("oncoburden._core.formulas", "evaluate_sum"),
}
"""By name: the module, and the function in it."""


def evaluator(operation: str) -> Callable[..., Any]:
    """The function of an operation of the table, whose module is imported only now."""
    module, function = OPERATIONS[operation]
    found: Callable[..., Any] = getattr(import_module(module), function)
    return found
