"""Single risks' fractions against adaptive quadrature and direct formulas."""

import numpy as np
import pytest
from scipy import integrate, stats

from oncoburden._core.errors import InputError
from oncoburden._risk.exposures import load_exposure
from oncoburden._risk.factors.effects import tmrel_draws
from oncoburden._risk.fractions import write_risk
from risk_study import estimate, fractions, study

OWN = {"exposure": "doses", "relative_risks": "rr", "parent": "diet"}
DOSES, RRS = [0, 10, 25, 60, 100], [1, 1.3, 1.5, 2.6, 2.9]
CURVE = "cause,dose,rr\n" + "".join(f"lung,{x},{y}\n" for x, y in zip(DOSES, RRS, strict=True))


def distribution(family, mean, cv):
    if family == "normal":
        return stats.norm(mean, mean * cv)
    if family == "gamma":
        return stats.gamma(cv**-2, scale=mean * cv**2)
    return stats.lognorm(np.sqrt(np.log(1 + cv**2)), scale=mean / np.sqrt(1 + cv**2))


def quadrature(relative_risk, people, kinks):
    """E[RR], over the quantiles of the people."""
    points = people.cdf(kinks)
    return integrate.quad(lambda q: relative_risk(people.ppf(q)), 0, 1, points=points, epsabs=1e-6)[
        0
    ]


def mean_doses(context):
    with write_risk(context.data_dir / "scratch", context) as out:
        return load_exposure(context, "doses", out, 0, False).draws(0, context).ravel()


@pytest.mark.parametrize(
    ("family", "cv"), [("lognormal", 0.8), ("gamma", 1.3), ("normal", 0.15), ("lognormal", 0.02)]
)
def test_a_curve_agrees_with_adaptive_quadrature(tmp_path, family, cv):
    doses = f"location,value,se,sd\nFRA,20,7,{20 * cv}\n"
    context = study(tmp_path, 200, doses=("exposure", doses), rr=("relative_risks", CURVE))
    found = fractions(estimate(context, "salt", **OWN, tmrel=[5, 15], distribution=family)).ravel()
    means, tmrels = mean_doses(context), tmrel_draws(context, "salt", (5, 15))
    for draw in means.argmin(), np.abs(means - tmrels).argmin(), means.argmax():
        low = tmrels[draw]
        risk = quadrature(
            lambda x, low=low: np.interp(max(x, low), DOSES, RRS) / np.interp(low, DOSES, RRS),
            distribution(family, means[draw], cv),
            [*DOSES, low],
        )
        assert found[draw] == pytest.approx(1 - 1 / risk, abs=1e-4)


@pytest.mark.parametrize("protective", [False, True])
def test_a_risk_per_unit_and_its_counterfactual_agree_with_quadrature(tmp_path, protective):
    per_unit = 0.8 if protective else 1.6
    context = study(
        tmp_path,
        doses=("exposure", "location,value\nFRA,27\n"),
        rr=("relative_risks", f"cause,rr\nlung,{per_unit}\n"),
    )
    low, limit = (40, 20) if protective else (22, 30)
    change = {"amount": 0.9, "limit": limit, "prevalence": 0.5}
    settings = {"tmrel": low, "per": 5, "highest_dose": 50, "cv": 0.25, "protective": protective}
    folder = estimate(context, "salt", **OWN, **settings, counterfactual=change)

    def risk(dose):
        return per_unit ** (
            (min(dose, low) if protective else np.clip(dose, low, 50)) / 5 - low / 5
        )

    people, bound = distribution("lognormal", 27, 0.25), max if protective else min
    now = quadrature(risk, people, [low, 50])
    then = quadrature(lambda x: risk(bound(0.9 * x, limit)), people, [low / 0.9, limit / 0.9])
    assert fractions(folder) == pytest.approx(1 - 1 / now, abs=1e-4)
    assert fractions(folder, against="avoided") == pytest.approx(1 - (1 + then) / 2 / now, abs=1e-4)


def test_doses_without_a_spread_are_read_off_the_curve_and_marked(tmp_path):
    context = study(tmp_path, 1000, fruit=("exposure", "location,value\nFRA,100\nESP,400\n"))
    folder = estimate(context, "low_fruit", exposure="fruit")
    # GBD 2019: 0.98 at 100 g a day and 0.94 from 300 g, both against none.
    assert fractions(folder).mean() == pytest.approx(1 - 0.94 / 0.98, abs=2e-4)
    assert not fractions(folder, leaf=1).any()
    assert [(caveat.kind, caveat.locations) for caveat in folder.caveats] == [
        ("stand-in", ("FRA", "ESP"))
    ]
    assert folder.missing == {"lung": ["POL_N", "POL_S"]}


def test_only_those_exposed_have_a_dose(tmp_path):
    context = study(
        tmp_path,
        doses=("exposure", "location,value\nFRA,25\n"),
        some=("exposure", "location,value\nFRA,0.4\n"),
        rr=("relative_risks", CURVE),
    )
    folder = estimate(context, "salt", **OWN, tmrel=0, exposed_share="some")
    assert fractions(folder) == pytest.approx(0.2 / 1.2)


CATEGORIES = "cause,sex,age,category,rr\nlung,female,30+,Light,2\nlung,female,30+,heavy,5\n"


def test_categories_follow_levins_formula_for_the_sex_and_ages_affected(tmp_path):
    shares = "location,sex,category,value\nFRA,F,light,0.2\nFRA,F,Heavy,0.1\nFRA,F,never,0.7\n"
    context = study(tmp_path, doses=("exposure", shares), rr=("relative_risks", CATEGORIES))
    folder = estimate(context, "salt", **OWN, counterfactual={"prevalence": 0.75})
    with folder.open("lung") as file:
        assert file.first_age == 30
        assert file.rr_max[:, 0, 0] == pytest.approx([1, 5])
    assert fractions(folder)[0, :, 0, 0] == pytest.approx([0, 0.6 / 1.6])
    assert fractions(folder, against="avoided")[0, :, 0, 0] == pytest.approx([0, 0.15 / 1.6])


def test_a_relative_risk_has_one_draw_for_all_places_with_its_published_mean_and_limits(tmp_path):
    context = study(tmp_path, 2000, shares=("exposure", "location,value\nFRA,0.1\nESP,0.3\n"))
    folder = estimate(context, "high_fasting_glucose", exposure="shares")
    french, spanish = (
        1 + (1 / (1 - fractions(folder, leaf=leaf)[0, 0, 0]) - 1) / share
        for leaf, share in enumerate([0.1, 0.3])
    )
    assert french == pytest.approx(spanish, rel=1e-5)
    summary = [french.mean(), *np.quantile(french, [0.025, 0.975])]
    assert summary == pytest.approx([1.515, 1.076, 2.309], abs=0.005)


@pytest.mark.parametrize(
    ("shares", "risks", "settings", "message"),
    [
        ("FRA,light,0.2\n", CATEGORIES, {}, "have the categories heavy"),
        ("FRA,light,0.7\nFRA,heavy,0.6\n", CATEGORIES, {}, "add up to 1.300 in FRA"),
        ("FRA,light,0.2\n", CURVE, {}, "needs a `tmrel`"),
        ("FRA,light,0.2\n", CATEGORIES, {"tmrel": 0}, "two doses or more"),
        ("FRA,light,0.2\n", CURVE.replace("lung,0,1\n", ""), {"tmrel": 0}, "above the tmrel"),
        ("FRA,light,0.2\n", CURVE, {"tmrel": 0, "per": 1, "highest_dose": 9}, "needs one relative"),
    ],
)
def test_tables_that_do_not_fit_each_other_are_refused(tmp_path, shares, risks, settings, message):
    doses = ("exposure", f"location,category,value\n{shares}")
    context = study(tmp_path, doses=doses, rr=("relative_risks", risks))
    with pytest.raises(InputError, match=message):
        estimate(context, "salt", **OWN, **settings)
