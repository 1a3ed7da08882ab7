"""The table of operations, and the code that the step which writes each one answers for."""

import importlib.util
import re
from pathlib import Path

import pytest

from oncoburden._core.operations import OPERATIONS, evaluator
from oncoburden._running.fingerprint import files_behind
from workflow import ROOT

WRITTEN_BY = {
    "model_mir": ["mir"],
    "fit_codem": ["codem"],
    "model_mortality": ["stgpr"],
    "model_remainder": ["remainder"],
    "deaths": ["corrected_deaths"],
    "observed_draws": ["observed_counts"],
    "incidence": ["incidence"],
    "ylls": ["ylls"],
    "dalys": ["dalys"],
    "prevalence": ["patients", "prevalence", "ylds"],
    "split_liver": ["aetiology_share", "aetiology_part"],
    "add_causes": ["sum"],
}


def behind(step):
    return files_behind(ROOT / "scripts" / "steps" / f"{step}.py")


def module_of(operation):
    return Path(importlib.util.find_spec(OPERATIONS[operation][0]).origin)


def test_every_operation_is_documented_and_has_a_step():
    assert {name for names in WRITTEN_BY.values() for name in names} == set(OPERATIONS)
    assert all(evaluator(name).__doc__ for name in OPERATIONS)


@pytest.mark.parametrize("step", WRITTEN_BY)
def test_a_step_answers_for_the_code_that_evaluates_what_it_writes(step):
    assert set(map(module_of, WRITTEN_BY[step])) <= behind(step)


@pytest.mark.parametrize("step", ["model_mir", "fit_codem", "model_remainder", "codcorrect"])
def test_a_model_does_not_answer_for_later_stages(step):
    assert not {"_nonfatal", "_results"} & {path.parent.name for path in behind(step)}


def test_nothing_is_pickled():
    modules = (ROOT / "scripts").rglob("*.py")
    assert not [path for path in modules if re.search(r"pickle\b", path.read_text("utf-8"))]
