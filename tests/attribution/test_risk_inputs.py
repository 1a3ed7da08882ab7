"""The readers of finished exposures and relative risks, and the checks of the settings."""

import numpy as np
import pytest
from pydantic import ValidationError

from oncoburden._core.errors import InputError
from oncoburden._risk.exposures import load_exposure
from oncoburden._risk.fractions import write_risk
from oncoburden._risk.relative_risks import load_relative_risks
from oncoburden._settings.risk import RiskSettings
from risk_study import study


def exposure(tmp_path, text, is_proportion=True, draws=40, **settings):
    context = study(tmp_path, draws, table=("exposure", text, settings))
    with write_risk(tmp_path / "risk", context) as out:
        found = load_exposure(context, "table", out, 20, is_proportion)
    return found, {caveat.message: caveat.locations for caveat in out.caveats}, context


def test_years_are_interpolated_and_held_and_units_take_their_countrys_value(tmp_path):
    text = "location,year,value\nFrance,1998,0.1\nFrance,2002,0.5\nPoland,2001,0.3\nESP,2001,0.2\n"
    found, caveats, _ = exposure(tmp_path, text)
    expected = [[0.3, 0.4, 0.5], [0.2] * 3, [0.3] * 3, [0.3] * 3]
    np.testing.assert_allclose(found.mean[:, :, 0, 0], expected)
    assert caveats["table: locations without data take their country's value."] == (
        "POL_N",
        "POL_S",
    )
    assert any("before the first" in text and where == ("ESP",) for text, where in caveats.items())


def test_the_narrowest_row_wins_and_missing_ages_are_marked(tmp_path):
    text = "location,sex,age,value\nFRA,both,25-64,0.1\nFRA,male,25-64,0.2\nFRA,male,30-34,0.3\n"
    found, caveats, _ = exposure(tmp_path, text)
    assert found.mean[0, 0, 0] == pytest.approx([0.2, 0.2, 0.3, *[0.2] * 13])
    assert found.mean[0, 0, 1] == pytest.approx(0.1)
    assert list(caveats.values()) == [("FRA",)]


def test_a_publishers_layout_with_a_regional_fill(tmp_path):
    found, caveats, context = exposure(
        tmp_path,
        "id;kind;pct;lo;hi\n80;clean;75;70;80\n80;other;1;1;1\n",
        columns={"location": "id", "value": "pct", "lower": "lo", "upper": "hi"},
        rows={"kind": "Clean"},
        location_codes="gbd_id",
        scale=-0.01,
        offset=1,
        fill="region",
        caveats={"stand_in": "Not quite it."},
    )
    assert found.mean.ravel() == pytest.approx(0.25)
    assert found.se.ravel() == pytest.approx(0.1 / 3.92, rel=1e-4)
    assert list(caveats.values()) == [(), ("ESP",), ("POL_N", "POL_S")]
    assert (found.draws(2, context) == found.draws(3, context)).all()


@pytest.mark.parametrize(("mean", "se", "is_proportion"), [(0.03, 0.02, True), (50, 20, False)])
def test_draws_have_the_given_mean_and_error(tmp_path, mean, se, is_proportion):
    text = f"location,value,se\nFRA,{mean},{se}\n"
    found, _, context = exposure(tmp_path, text, is_proportion, draws=20_000)
    draws = found.draws(0, context)
    assert (draws.mean(), draws.std()) == pytest.approx((mean, se), rel=0.003)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("location,value\nFRA,35\n", "row 2: the value gives a proportion above 1"),
        ("location,value\nFRA,-0.1\n", "row 2: .* below 0"),
        ("location,yr,value\nFRA,2000,0.1\nFRA,2001,0.2\n", "row 3: repeats row 2"),
        ("location,value,lower,upper\nFRA,0.1,0.2,0.3\n", 'row 2: lower "0.2" is above value'),
        ("location,value,lower\nFRA,0.1,0.05\n", "only one of the columns"),
        ("location,age,value\nFRA,30,0.1\n", 'row 2: age "30" is not an age group of five'),
        ("location,value\nPeru,0.1\n", "nor is any other in the file"),
        ("location,value\nFRA,NA\n", "no value for any location"),
    ],
)
def test_faults_in_exposures(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        exposure(tmp_path, text)


def relative_risks(tmp_path, text, **settings):
    context = study(tmp_path, table=("relative_risks", text, settings))
    with write_risk(tmp_path / "risk", context) as out:
        return load_relative_risks(context, "table", out)


def test_doses_with_units_and_causes_by_any_name(tmp_path):
    text = "cause,dose,rr\nLarynx cancer,0 g/day,1\nLarynx cancer,1e2 g/day,2\nthroat,5 µg/m³,3\n"
    found = relative_risks(tmp_path, text, causes={"other_pharynx": "Throat"})
    assert {cause: own.levels for cause, own in found.items()} == {
        "larynx": (0, 100),
        "other_pharynx": (5,),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cause,rr\nlung,0\n", 'row 2: rr "0" is not a relative risk'),
        ("cause,dose,rr\nlung,0,1\n,5,2\n", 'row 3: cause "" is empty'),
        ("cause,rr\nlungs,2\n", 'row 2: cause "lungs" is not a cause'),
        ("cause,age,rr\nlung,30-64,2\n", "no relative risk for exposed, male, age 65-69"),
    ],
)
def test_faults_in_relative_risks(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        relative_risks(tmp_path, text)


def link(risk, mediator):
    return {"risk": risk, "mediator": mediator, "factor": 0.5}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"factors": {"radonn": {"exposure": "x"}}}, "is none of GBD's risks"),
        ({"factors": {"diet": {"exposure": "x"}}}, "is a group"),
        ({"factors": {"high_bmi": {"exposure": "x", "cv": 1}}}, "needs a tmrel"),
        ({"factors": {"high_bmi": {"exposure": "x", "tmrel": 22, "per": 5}}}, "without bound"),
        ({"factors": {"high_bmi": {"exposure": "x", "counterfactual": {"amount": 0.8}}}}, "apply"),
        ({"mediation": [link("radon", "fruit")]}, '"fruit" is not one of'),
        ({"mediation": [link("radon", "smoking"), link("smoking", "radon")]}, "circle"),
        ({"mediation": [link("radon", "smoking")] * 2}, "given twice"),
    ],
)
def test_impossible_settings(settings, message):
    with pytest.raises(ValidationError, match=message):
        RiskSettings.model_validate(settings)


def test_a_source_must_exist_and_have_the_right_reader(tmp_path):
    settings = RiskSettings.model_validate({"factors": {"radon": {"exposure": "homes"}}})
    with pytest.raises(ValueError, match=r'risk.factors.radon.exposure: "homes" is not a name'):
        settings.check_sources({})
    with pytest.raises(ValueError, match="needs exposure"):
        settings.check_sources(study(tmp_path, homes=("relative_risks", "")).sources)
