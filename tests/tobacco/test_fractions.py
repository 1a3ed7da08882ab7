"""Smoking and chewing tobacco from files to fractions, against formulas and a known truth."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import integrate, special, stats

import tobacco_accuracy as benchmark
from oncoburden._core.artefacts import read_table
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.locations import Locations
from oncoburden._reference.standards import published_standard
from oncoburden._risk.tobacco.chewing import ALL, CHEWED, OTHER, adjust_all_smokeless
from oncoburden._risk.tobacco.prevalence import fall_from_peak
from oncoburden._risk.tobacco.spread import Shapes
from oncoburden._settings.tobacco import IhmeSmokingByAge
from oncoburden._sources.ihme_smoking import read_smoking_by_age
from oncoburden._stats.ensemble import Ensemble

AGE_VALUES = {"25": 30, "80+": 5, "All-ages": 20}
YEARS = range(2005, 2013)
PACKS, CURVE = [0, 20, 50], [1, 7, 15]
SINCE, LEFT = [0, 10, 40], [1, 0.3, 0]


def demography():
    codes = ["AAA", "BBB", "BBB1", "BBB2"]
    table = pd.DataFrame({"location": codes, "name": codes, "country": ["AAA", *["BBB"] * 3]})
    places = Locations(table.assign(region="R", super_region="S"))
    people = np.ones((4, len(YEARS), 2, len(AGES))) * np.array([1, 2, 1, 1])[:, None, None, None]
    cells = {"year": list(YEARS), "sex": list(SEXES), "age": list(AGES), **places.coordinates()}
    return xr.Dataset({"population": (DIMS, 1000 * people)}, cells)


def exposure(value, **columns):
    return pd.DataFrame({"location": ["AAA", "BBB"], "value": value, **columns})


def run(folder, smoking=(), chewing=(), **tables):
    """Finished exposures, unless `tables` replace them. A name ending in _rr is of risks."""
    tables = {
        "current": exposure(0.3),
        "former": exposure(0.2),
        "pack_years": exposure(30, sd=18),
        "years_since_quitting": exposure(15, sd=9),
        "chew": exposure(0.1),
        "packs_rr": pd.DataFrame({"cause": "lung", "dose": PACKS, "rr": CURVE}),
        "since_rr": pd.DataFrame({"cause": "lung", "dose": SINCE, "rr": 1 + 4 * np.array(LEFT)}),
        "current_rr": pd.DataFrame({"cause": ["larynx"], "rr": 7}),
        "former_rr": pd.DataFrame({"cause": ["larynx"], "rr": 2}),
        "chew_rr": pd.DataFrame({"cause": "lip_oral", "sex": SEXES, "rr": [3, 8]}),
    } | tables
    config = benchmark.example("risks") | {"years": [2010, 2012], "draws": 20}
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
        reader = {"surveys": "survey_table", "supply": "supply"}.get(name, "exposure")
        reader = "relative_risks" if name.endswith("_rr") else reader
        config["sources"][name] = {"reader": reader, "path": f"{name}.csv"}
    config["sources"]["current_rr"]["caveats"] = {"stand_in": "Not a curve."}
    given = {name: name for name in ("current", "former", "pack_years", "years_since_quitting")}
    risks = {"pack_years": "packs_rr", "years_since_quitting": "since_rr"}
    risks |= {"current": "current_rr", "former": "former_rr"}
    config["risk"] = {
        "smoking": {"exposures": given, "relative_risks": risks} | dict(smoking),
        "chewing_tobacco": {"exposure": "chew", "relative_risks": "chew_rr"} | dict(chewing),
    }
    return benchmark.estimate(config, demography(), folder, folder)


def fractions(found, cause, leaf=0, kind="paf"):
    with found.open(cause) as file:
        return getattr(file, kind)(leaf)


def published(found, quantity):
    table = read_table(found.path / "exposure.parquet")
    return table[table["quantity"] == quantity].set_index(list(DIMS))["val"].sort_index()


def over_gamma(knots, values, mean):
    """With a CV of 0.6, cut at the matching log-normal's quantiles and scaled back to the mean."""
    ends = stats.lognorm(np.log(1.36) ** 0.5, scale=1.36**-0.5).ppf([0.001, 0.999])
    density = stats.gamma(1 / 0.36, scale=0.36).pdf

    def average(function):
        return integrate.quad(lambda x: function(x) * density(x), *ends, epsrel=1e-6)[0]

    scale = mean * average(lambda _: 1) / average(lambda x: x)
    return average(lambda x: np.interp(scale * x, knots, values)) / average(lambda _: 1)


def test_the_papers_formula_and_a_counterfactual(tmp_path):
    change = {"counterfactual": {"prevalence": 0.5, "amount": 0.8}}
    found = run(tmp_path, change, {"counterfactual": {"prevalence": 0.25}})
    left = over_gamma(SINCE, LEFT, 15)
    now, then = ((0.3 + 0.2 * left) * (over_gamma(PACKS, CURVE, m) - 1) for m in (30, 24))
    assert fractions(found["smoking"], "lung") == pytest.approx(now / (1 + now), abs=1e-4)
    avoided = fractions(found["smoking"], "lung", kind="avoided")
    assert avoided == pytest.approx((now - then / 2) / (1 + now), abs=1e-4)
    assert "no curve" in found["smoking"].reasons["larynx"]
    chewing = fractions(found["chewing_tobacco"], "lip_oral", kind="avoided")
    np.testing.assert_allclose(chewing[0, :, 0, 0], [0.15 / 1.2, 0.525 / 1.7], rtol=1e-6)


def test_categories_marks_and_gaps(tmp_path):
    found = run(tmp_path, pack_years=exposure(30, sd=18)[:1])["smoking"]
    assert fractions(found, "larynx", leaf=2) == pytest.approx(1 - 1 / (0.5 + 0.4 + 2.1))
    assert found.missing == {"lung": ["BBB1", "BBB2"], "larynx": []}
    assert set(found.reasons) == {"lip_oral", "other_pharynx"}
    assert [caveat.causes for caveat in found.caveats if caveat.kind == "stand-in"] == [("larynx",)]
    with found.open("larynx") as file:
        assert file.first_age == 30 and file.rr_max == pytest.approx(7)


def test_risk_follows_the_cohorts_exposure_five_years_before(tmp_path):
    cells = pd.MultiIndex.from_product([YEARS, AGES[3:-1]]).to_frame(False, ["year", "start"])
    smokes = (cells["year"] == 2006) & (cells["start"] == 40)
    ages = cells["start"].map(lambda age: f"{age}-{age + 4}")
    found = run(tmp_path, current=cells.assign(location="AAA", age=ages, value=0.3 * smokes))
    pafs = fractions(found["smoking"], "larynx")[:, 0, :, 0]
    assert np.argwhere(pafs > 0.5).tolist() == [[2011 - 2010, (45 - 30) // 5]]


def test_an_age_pattern_keeps_the_standardised_prevalence(tmp_path):
    pattern = pd.DataFrame({"location": "AAA", "age": ["15-29", "30+"], "value": [0.2, 0.5]})
    settings = {"exposures": {"current": "current", "age_pattern": "pattern"}}
    found = run(tmp_path, settings, pattern=pattern)["smoking"]
    old = published(found, "current_smoking")["AAA", 2010, "male", "50-54"]
    young = 1 / (1 + 4 * (1 - old) / old)
    standard = published_standard("gbd")
    weights = standard.loc[15:25].sum(), standard.loc[30:].sum()
    assert np.average([young, old], weights=weights) == pytest.approx(0.3, abs=1e-5)
    assert found.missing["larynx"] == ["BBB1", "BBB2"]
    assert any("since its peak" in caveat.message for caveat in found.caveats)


def test_smokers_smoke_the_supply_and_units_share_their_countrys(tmp_path):
    current = pd.DataFrame({"location": ["AAA", "BBB1", "BBB2"], "value": [0.25, 0.1, 0.3]})
    cells = pd.MultiIndex.from_product([["AAA", "BBB"], YEARS]).to_frame(
        False, ["location", "year"]
    )
    supply = cells.assign(item="cigarettes", value=1460)
    supply.loc[(cells["location"] == "AAA") & (cells["year"] > 2008), "value"] = 5000
    settings = {"exposures": {"current": "current"}, "supply": "supply"}
    found = run(tmp_path, settings, current=current, supply=supply)["smoking"]
    per_day = published(found, "cigarettes_per_day").groupby("location").mean()
    assert per_day.to_numpy() == pytest.approx([16, 20, 20], rel=0.02)
    assert any("4 are implausible" in notice for notice in found.notices)
    assert found.reasons["lung"] == "Nothing gives pack_years or years_since_quitting."


def test_a_country_without_supply_borrows_it_per_smoker_and_is_marked(tmp_path):
    supply = pd.DataFrame({"location": "AAA", "year": YEARS, "item": "cigarettes", "value": 1460})
    settings = {"exposures": {"current": "current"}, "supply": "supply"}
    found = run(tmp_path, settings, current=exposure([0.4, 0.04]), supply=supply)["smoking"]
    per_day = published(found, "cigarettes_per_day").groupby("location").mean()
    assert per_day["AAA"] == pytest.approx(10, rel=0.02) and 7 < per_day["BBB1"] < 18
    assert any(
        "cigarette supply: locations without data" in caveat.message for caveat in found.caveats
    )


def test_draws_span_the_range_of_tracking(tmp_path):
    given = {name: name for name in ("current", "cigarettes_per_day", "initiation_age")}
    tables = {"cigarettes_per_day": exposure(20, sd=14), "initiation_age": exposure(18, sd=4)}

    def lung(**tracking):
        folder = tmp_path / str(tracking.get("tracking"))
        folder.mkdir()
        found = run(folder, {"exposures": given} | tracking, **tables)["smoking"]
        return 1 / (1 - np.sort(fractions(found, "lung")[0, 0, 6]))

    apart, together = lung(tracking=0)[0], lung(tracking=1)[0]
    assert together < apart - 0.1
    assert lung() == pytest.approx(together + (apart - together) * (np.arange(20) + 0.5) / 20, 1e-4)


def test_pack_years_keep_their_cv_where_amounts_are_exponential():
    shapes = Shapes(Ensemble.of("exponential").weights).for_any_cv()
    shares = (np.arange(1000) + 0.5) / 1000
    found = Ensemble(shapes.weights).quantile(shares, np.ones(1), np.array([0.3]))
    assert found.std() == pytest.approx(0.3, rel=0.02)


def test_one_survey_of_all_smokeless_tobacco_is_a_marked_stand_in(tmp_path):
    survey = {"indicator": ALL, "location": "AAA", "year": 2010, "age": "15+", "sample_size": 5000}
    surveys = pd.DataFrame(survey | {"sex": SEXES, "value": [0.2, 0.05]})
    found = run(tmp_path, chewing={"exposure": None, "surveys": "surveys"}, surveys=surveys)
    chewing = published(found["chewing_tobacco"], CHEWED)["AAA"].groupby("sex").mean()
    assert chewing[list(SEXES)].to_numpy() == pytest.approx([0.2, 0.05], rel=0.06)
    caveats = found["chewing_tobacco"].caveats
    assert any("count as chewing" in caveat.message for caveat in caveats)
    assert ("BBB1", "BBB2") in [caveat.locations for caveat in caveats]


@pytest.mark.parametrize(
    ("adjust", "value", "error"), [("estimates", 0.004, 0.05), ("surveys", 0.005, 0.03)]
)
def test_all_smokeless_tobacco_is_multiplied_by_the_chewed_share(adjust, value, error):
    frame = SimpleNamespace(cells=lambda _: ([0],))
    models = {
        name: SimpleNamespace(frame=frame, centre=special.logit([share]), sd=np.array([sd]))
        for name, share, sd in ((CHEWED, 0.003, 0.1), (OTHER, 0.001, 0.1), (ALL, 0.004, 0.05))
    }
    survey = pd.DataFrame({"value": [0.005], "variance": 0.03**2})
    point = adjust_all_smokeless(survey, models, 0, adjust)
    # By the delta method, the log of the ratio has the SD (1 − ratio) √(0.1² + 0.1²).
    expected = [value * 0.75, error**2, 0.25 * 0.02**0.5]
    found = point[["value", "variance", "shared_sd"]].to_numpy()[0]
    assert found == pytest.approx(expected, rel=0.05)


def test_ihmes_wide_table_is_read_by_age_and_year(tmp_path):
    header = (
        "ISO,Country,Age,Sex,Smoking Prevalence (%) 1980,Smoking Prevalence (%) 1980 Lower Bound"
    )
    rows = [",Global,25,Both,9,8", *(f"AAA,A,{a},Both,{v},1" for a, v in AGE_VALUES.items())]
    (tmp_path / "a.csv").write_text("\n".join([header, *rows]))
    source = IhmeSmokingByAge(reader="ihme_smoking_by_age", path="a.csv")
    table = read_smoking_by_age(tmp_path, source, Locations.of(demography())).query("sex == 1")
    found = dict(zip(np.take(AGES, table["age"]), table["value"], strict=True))
    assert found == {25: 0.3, 80: 0.05, 85: 0.05, 90: 0.05, 95: 0.05}


def test_more_smokers_than_people_are_refused(tmp_path):
    with pytest.raises(InputError, match="120% of a group in AAA"):
        run(tmp_path, former=exposure(0.9))


def test_the_fall_from_a_cohorts_peak():
    current = np.zeros((11, 1, 3))
    current[0, 0, 0], current[5, 0, 1], current[10, 0, 2] = 0.3, 0.5, 0.1
    fallen = fall_from_peak(current)
    assert (fallen[5, 0, 1], fallen[10, 0, 2], fallen[10, 0, 1]) == (0, 0.4, 0)


def test_pafs_cover_the_simulated_truth(tmp_path):
    world = benchmark.make_world(1)
    benchmark.tobacco.publish(world, tmp_path)
    config = benchmark.example("risks") | {"draws": 200}
    found = benchmark.estimate(config, benchmark.true_demography(world), tmp_path, tmp_path)
    cells = benchmark.against_truth(found, tmp_path)
    by_pair = cells.assign(absolute=cells["error"].abs()).groupby(["risk", "cause"])
    assert len(by_pair) == 5
    # A cause's cells share one error of its risk, so in one world its coverage swings about 95%.
    assert cells["covered"].mean() > 0.9 and by_pair["covered"].mean().min() > 0.8
    assert by_pair["absolute"].mean().max() < 4
