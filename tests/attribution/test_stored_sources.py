"""The tables that the sources stage hands to the risks, and the checks left to the risks."""

from dataclasses import replace

import numpy as np
import pytest

from oncoburden._core.errors import InputError
from oncoburden._reference.tables import FOLDER, reference_table
from oncoburden._risk.exposures import load_exposure
from oncoburden._risk.factors.effects import load_effects
from oncoburden._risk.fractions import write_risk
from oncoburden._risk.relative_risks import by_cause, load_relative_risks
from oncoburden._settings.risk import RiskSettings
from oncoburden._settings.risk_sources import RelativeRiskTable
from oncoburden._sources.other_outcomes import other_outcomes
from oncoburden._sources.risk_files import read_risk_source
from risk_study import PLACES, study

BUILT_IN = reference_table("relative_risks")


def test_a_stored_table_is_the_same_wherever_the_study_lies(tmp_path):
    stored = []
    for folder in (tmp_path / "here", tmp_path / "there"):
        folder.mkdir()
        table = study(folder, use=("exposure", "location,value\nFRA,0.1\nPeru,0.2\n")).table("use")
        assert table.attrs["file"] == "use.csv"
        assert "Peru" in table.attrs["outside"]
        stored.append((folder / "use.read.parquet").read_bytes())
    assert stored[0] == stored[1]


def test_only_a_risk_that_needs_a_proportion_refuses_more_than_one(tmp_path):
    text = "location,age,value\nFRA,20+,0.5\nESP,20+,35\nPOL,20-24,2\n"
    context = study(tmp_path, use=("exposure", text))
    with write_risk(tmp_path / "risk", context) as out:
        assert load_exposure(context, "use", out, 20, is_proportion=False).mean.max() == 35
        with pytest.raises(InputError, match=r"use\.csv, row 3: .* above 1 \(35\)"):
            load_exposure(context, "use", out, 20, is_proportion=True)


def test_a_risk_does_not_see_the_outcomes_that_were_read_for_another(tmp_path):
    context = study(tmp_path, curves=("relative_risks", "cause,rr\nHeart,2\nlung,2\n"))
    context = replace(context, other_outcomes=("Heart",))
    with write_risk(tmp_path / "risk", context) as out:
        assert list(load_relative_risks(context, "curves", out, ["Heart"])) == ["Heart", "lung"]
        found = load_relative_risks(context, "curves", out)
    assert [risk.origin for risk in found.values()] == ["lung"]
    assert any("not read" in notice and "Heart" in notice for notice in out.notices)


def test_other_outcomes_are_read_from_alcohols_curves_alone():
    alcohol = {"relative_risks": "curves", "current_drinkers": "a", "grams_per_day": "b"}
    risk = RiskSettings(alcohol=alcohol | {"tmrel_weights": {"Heart": 1}})
    assert other_outcomes("curves", risk) == ["Heart"]
    assert other_outcomes("a", risk) == other_outcomes("curves", None) == []


@pytest.mark.parametrize("risk", BUILT_IN["risk"].unique())
def test_built_in_relative_risks_are_what_a_users_copy_of_them_would_give(tmp_path, risk):
    is_curve = BUILT_IN.loc[BUILT_IN["risk"] == risk, "level"].str.isdecimal().all()
    source = RelativeRiskTable(
        reader="relative_risks",
        path="relative_risks.csv",
        rows={"risk": (risk,)},
        columns={"dose" if is_curve else "category": "level"},
    )
    expected = by_cause(read_risk_source(source, FOLDER, PLACES), source.path)
    context = study(tmp_path, causes=tuple(expected))
    with write_risk(tmp_path / "risk", context) as out:
        found = load_effects(context, risk, None, out)
    assert list(found) == list(expected)
    for cause, effect in found.items():
        np.testing.assert_equal(vars(effect), vars(expected[cause]))
