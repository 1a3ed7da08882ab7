import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import gammainc

from oncoburden._core.errors import InputError
from oncoburden._fractions.folder import RiskFolder
from oncoburden._risk.alcohol.exposure import finished_drinkers
from oncoburden._risk.alcohol.fractions import write_fractions
from oncoburden._risk.alcohol.stock import share_out
from oncoburden._risk.fractions import write_risk
from oncoburden._settings.alcohol import AlcoholSettings

DOSES, RISKS = [0, 7.5, 24, 72, 150], [1, 1.1, 1.74, 4.86, 9.88]
ORAL = pd.DataFrame({"cause": "lip_oral", "dose": DOSES, "rr": RISKS})
HEART = pd.DataFrame({"cause": "Heart", "dose": DOSES, "rr": [1, 0.8, 0.85, 1, 1.3]})
GRAMS = {"FRA": 0.3, "DEU": 23, "BEL": 140}


def mean_risk(grams, variation, share=0.7, dose=lambda x: x):
    """By adaptive quadrature, with the density's pole at 0 as its weight."""
    shape, scale = variation**-2, grams * variation**2

    def integral(f):
        start = quad(lambda x: f(x) * np.exp(-x / scale), 0, 1, weight="alg", wvar=(shape - 1, 0))
        rest = quad(
            lambda x: f(x) * np.exp(-x / scale) * x ** (shape - 1), 1, 150, points=DOSES[1:]
        )
        return start[0] + rest[0]

    assert gammainc(shape, 150 / scale) > 0.5
    return 1 + share * integral(lambda x: np.interp(dose(x), DOSES, RISKS) - 1) / integral(
        lambda _: 1
    )


@pytest.fixture
def run(study, tmp_path):
    def fractions(curves=ORAL, causes=("lip_oral",), grams=GRAMS, **more):
        context = study(
            causes,
            other_outcomes=tuple(more.get("tmrel_weights", ())),
            share=({"location": list(grams), "value": 0.7}, {"reader": "exposure"}),
            grams=({"location": list(grams), "value": grams.values()}, {"reader": "exposure"}),
            curves=(curves, {"reader": "relative_risks"}),
        )
        settings = AlcoholSettings(
            relative_risks="curves", current_drinkers="share", grams_per_day="grams", **more
        )
        with write_risk(tmp_path / "alcohol", context, settings.counterfactual) as out:
            write_fractions(finished_drinkers(context, settings, out), context, settings, out)
        return RiskFolder.read(tmp_path / "alcohol")

    return fractions


def test_fractions_agree_with_adaptive_quadrature(run):
    folder = run()
    assert folder.missing == {"lip_oral": ["JPN"]}
    with folder.open("lip_oral") as file:
        for leaf, grams in enumerate(GRAMS.values()):
            expected = [1 - 1 / mean_risk(grams, variation) for variation in (1.171, 1.258)]
            assert file.paf(leaf)[0, :, 0, 0] == pytest.approx(expected, abs=1e-5)


def test_no_intake_gives_exactly_zero(run):
    with run(grams={"FRA": 0}).open("lip_oral") as file:
        assert not file.paf(0).any()


@pytest.mark.parametrize(
    ("change", "equivalent"),
    [
        ({"amount": 0.8}, {"dose": lambda x: 0.8 * x}),
        ({"limit": 24}, {"dose": lambda x: min(x, 24)}),
        ({"prevalence": 0.5}, {"share": 0.35}),
    ],
)
def test_counterfactuals(run, change, equivalent):
    expected = 1 - mean_risk(23, 1.171, **equivalent) / mean_risk(23, 1.171)
    with run(counterfactual=change).open("lip_oral") as file:
        assert file.avoided(1)[0, 0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("heart", "least_risk"), [(0.4, 1), (0.6, 1.1)])
def test_the_tmrel_is_where_the_weighted_curve_is_least(run, heart, least_risk):
    # At 7.5 g the heart gains 0.2 and the mouth loses 0.1, so the weights break even at 1 to 2.
    folder = run(pd.concat([ORAL, HEART]), tmrel_weights={"lip_oral": 1, "Heart": heart})
    with folder.open("lip_oral") as file:
        assert file.paf(1)[0, 0] == pytest.approx(1 - least_risk / mean_risk(23, 1.171), abs=1e-4)


def test_a_protective_curve_needs_weights(run):
    with pytest.raises(InputError, match=r"falls below .* risk\.alcohol\.tmrel_weights"):
        run(HEART.assign(cause="lip_oral"))
    with pytest.raises(InputError, match="lip_oral must have both a weight"):
        run(pd.concat([ORAL, HEART]), tmrel_weights={"Heart": 1})


def test_a_density_is_refused_where_it_would_do_nothing(run):
    with pytest.raises(ValueError, match="applies only to supply"):
        run(grams_per_litre=1000)


def test_curves_may_differ_by_sex_and_age(run):
    with run(ORAL.assign(sex="female", age="50+")).open("lip_oral") as file:
        paf = file.paf(1)[0, ..., 0]
    assert not paf[0].any()
    assert paf[1] == pytest.approx([0] * 7 + [1 - 1 / mean_risk(23, 1.258)] * 10, abs=1e-4)


def test_liver_cancer_due_to_alcohol_is_wholly_attributed(run):
    liver = ORAL.assign(cause="liver")
    with run(liver, ("liver", "liver_alcohol")).open("liver_alcohol") as file:
        assert (file.paf(3) == 1).all()
    with run(liver, ("liver", "liver_alcohol"), counterfactual={"prevalence": 0.75}).open(
        "liver_alcohol"
    ) as file:
        assert file.avoided(1) == pytest.approx(0.25, abs=1e-4)


@given(st.integers(0, 1000))
def test_sharing_out_uses_up_the_stock_and_keeps_the_pattern(seed):
    rng = np.random.default_rng(seed)
    stock, (drinkers, pattern) = rng.gamma(1, size=(3, 4)), rng.gamma(1, size=(2, 3, 2, 17, 4))
    amounts = share_out(stock, drinkers, pattern)
    assert (amounts * drinkers).sum(axis=(1, 2)) == pytest.approx(stock)
    assert amounts / amounts[:, :1, :1] == pytest.approx(pattern / pattern[:, :1, :1])
