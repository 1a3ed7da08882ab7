from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from oncoburden._core import draws as draws_module
from oncoburden._core.draws import write_draws
from oncoburden._core.formulas import draws_reader
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.measures import incidence, on_grid, years_of_life_lost
from oncoburden._nonfatal.disability import disability_weights, with_comorbidity
from oncoburden._nonfatal.patient_formulas import patients_formula, prevalence_formula, ylds_formula
from oncoburden._nonfatal.phases import PHASES, Durations, survivor_terms
from oncoburden._nonfatal.prevalence import (
    Course,
    Disability,
    notify_assumptions,
    summarise_patients,
)
from oncoburden._nonfatal.sequelae import Surgery, sequela_weights
from oncoburden._nonfatal.steady_state import SteadyState, months_in_phase
from oncoburden._settings.study import ESTIMATED_CAUSES
from stored_formulas import stored_draws

CURVE = np.array([2.2, 1.6, 1.3, 1.1, 1.0, 0.9, 0.85, 0.8, 0.75, 0.7])


def by_the_book(five_year, curve, hazard, d, m):
    """Years per case in diagnosis, controlled, metastatic and terminal, one fate at a time."""
    alive = [1] + [min(1, five_year * curve[t - 1]) * np.exp(-hazard * t) for t in range(1, 11)]
    months = alive[10] * np.array([d, 114 - d, 0, 0])
    for k in range(10):
        left = 12 * k + 6 - 1
        metastatic = min(m, left)
        diagnosis = min(d, left - metastatic)
        phases = np.array([diagnosis, left - metastatic - diagnosis, metastatic, 1])
        months += (alive[k] - alive[k + 1]) * phases
    return months / 12


def test_months_of_those_who_die_in_the_first_and_second_year_and_of_survivors():
    months = months_in_phase(Durations(diagnosis=5.3, metastatic=9.33, terminal=1))
    np.testing.assert_allclose(months[0], [0, 0, 5, 1])
    np.testing.assert_allclose(months[1], [5.3, 2.37, 9.33, 1])
    np.testing.assert_allclose(months[10], [5.3, 108.7, 0, 0])
    np.testing.assert_allclose(months.sum(axis=1), [*range(6, 120, 12), 114])


def test_every_cause_has_durations_whose_mean_is_the_papers():
    """Force et al. give other cancers the mean diagnosis phase of the rest, 4.4 months."""
    months = {cause: Durations.of(cause).diagnosis for cause in ESTIMATED_CAUSES}
    solid = [value for cause, value in months.items() if "leukaemia" not in cause]
    assert np.mean(solid) == pytest.approx(months["other_malignant"], abs=0.05)


@given(st.floats(0, 1), st.floats(0, 0.6), st.floats(1, 30), st.floats(1, 60), st.integers(0, 99))
def test_the_linear_form_is_the_sum_over_fates(five_year, hazard, diagnosis, metastatic, seed):
    curve = np.cumprod(np.random.default_rng(seed).uniform(0.6, 1, 10))
    curve /= curve[4]
    terms = survivor_terms(np.float32([1]), np.float32([five_year]), curve)
    clock = SteadyState(Durations(diagnosis, metastatic, 1), curve, np.array(hazard))
    years = clock.person_years(terms)[:, 0]
    expected = by_the_book(five_year, curve, hazard, diagnosis, metastatic)
    np.testing.assert_allclose(years, expected, rtol=1e-5, atol=2e-6)
    assert (years >= 0).all() and 0.4999 < years.sum() < 9.5001


@pytest.fixture
def study(grid, demography, tmp_path):
    """Random inputs, and `run`, which gives prevalence, YLDs and sequelae for a changed course.

    It goes through the formulas' files, and holds them and their summaries to the model in memory.
    """
    rng = np.random.default_rng(0)
    deaths, mir = rng.uniform(0.1, 1.3, (2, *grid.shape)).astype(np.float32)
    deaths[..., :4, :] = mir[..., :4, :] = 0
    curves = CURVE ** rng.uniform(0.2, 1.5, (len(SEXES), len(AGES), 1))
    intercept, slope = (("draw", rng.normal(mean, 0.2, grid.draws)) for mean in (-1, 3))
    line = {"intercept": intercept, "slope": slope, "link": "logit", "floor": 0.0}
    line |= {"spread": 0.0, "paired": "", "seed": 0}
    model = xr.Dataset({"curve": (("sex", "age", "years"), curves), **line})
    life_table = demography.assign(background_hazard=demography["death_rate"])
    course = Course(Durations(5.3, 8.84, 1), model, life_table)
    cases, counts = incidence(deaths, mir), [tmp_path / "cases.nc", tmp_path / "deaths.nc"]
    for path, values in zip(counts, (cases, deaths), strict=True):
        with write_draws(path, "x", grid, True) as file:
            file[:] = values

    def run(**changes):
        changed, every, path = replace(course, **changes), slice(None), tmp_path / "a.formula.nc"
        disability = Disability.of(changed, sequela_weights(changed.surgery, 0, grid.draws), grid)
        people = stored_draws(patients_formula(changed, grid, counts), tmp_path, "a")
        prevalence = stored_draws(prevalence_formula(path), tmp_path)
        ylds = stored_draws(ylds_formula(path, disability), tmp_path)
        np.testing.assert_array_equal(people, changed.people(deaths, cases, grid, every))
        np.testing.assert_array_equal(ylds, disability.ylds(every, people))
        survival = changed.five_year(deaths, cases, grid, every)
        with draws_reader() as read:
            found = summarise_patients(read(path), disability, survival.__getitem__)
        pairs = (found.prevalence, prevalence), (found.ylds, ylds), (found.survival, survival)
        for summary, draws in pairs:
            expected = [draws.mean(axis=-1), *np.percentile(draws, [2.5, 97.5], axis=-1)]
            np.testing.assert_allclose(np.moveaxis(summary, -1, 0), expected, rtol=1e-4)
        return prevalence, ylds, found.sequelae

    return SimpleNamespace(deaths=deaths, mir=mir, curves=curves, course=course, run=run)


@pytest.fixture
def prostatectomy(grid):
    """Of half of all cases."""
    proportions = xr.Dataset(
        {
            "by_location": (
                ("location", "draw"),
                np.full((4, grid.draws), np.log(0.5), np.float32),
            ),
            "by_stratum": ((*DIMS[1:], "draw"), np.zeros(grid.shape[1:], np.float32)),
        },
        {"location": list(grid.locations), "year": list(grid.years)},
    )
    return Surgery.of("prostate", proportions.expand_dims(cause=["prostate"]), 0)


@pytest.mark.parametrize("block_values", [1, 10**9])
def test_from_deaths_to_ylds(study, grid, demography, monkeypatch, block_values):
    monkeypatch.setattr(draws_module, "_BLOCK_VALUES", block_values)
    prevalence, ylds, _ = study.run()
    weights, model = disability_weights(PHASES, 0, grid.draws), study.course.survival
    for cell in [(2, 1, 0, 12, 7), (0, 2, 1, 19, 39), (3, 0, 1, 4, 0)]:
        place, year, sex, age, draw = cell
        logit = float(model["intercept"][draw] + model["slope"][draw] * (1 - study.mir[cell]))
        hazard = demography["death_rate"].to_numpy()[place + 1, year + 1, sex, age]
        years = by_the_book(1 / (1 + np.exp(-logit)), study.curves[sex, age], hazard, 5.3, 8.84)
        people = study.deaths[cell] / study.mir[cell] * years
        assert prevalence[cell] == pytest.approx(people.sum(), rel=1e-5)
        assert ylds[cell] == pytest.approx(people @ weights[:, draw], rel=1e-5)


@pytest.mark.parametrize("by_cohort", [False, True])
@pytest.mark.parametrize("is_operated", [False, True])
def test_sequelae_add_up_whatever_the_blocks(
    study, prostatectomy, monkeypatch, by_cohort, is_operated
):
    changes = {"by_cohort": by_cohort, "surgery": prostatectomy if is_operated else None}
    prevalence, ylds, table = study.run(**changes)
    sums = table.groupby(list(DIMS))[["prevalence", "ylds"]].sum()
    np.testing.assert_allclose(sums["prevalence"], prevalence.mean(-1).ravel(), rtol=1e-5)
    np.testing.assert_allclose(sums["ylds"], ylds.mean(-1).ravel(), rtol=1e-5)
    assert table["prevalence"].min() >= 0 and not prevalence[..., :4, :].any()
    monkeypatch.setattr(draws_module, "_BLOCK_VALUES", 1)
    np.testing.assert_allclose(study.run(**changes)[1], ylds, rtol=1e-4)


@pytest.mark.parametrize("by_cohort", [False, True])
def test_prostatectomy_divides_the_controlled_phase_and_adds_survivors(
    study, prostatectomy, by_cohort
):
    without, operated = (
        study.run(by_cohort=by_cohort, surgery=s)[2]
        .groupby("sequela")[["prevalence", "ylds"]]
        .sum()
        for s in (None, prostatectomy)
    )
    people = operated["prevalence"]
    shares = people.filter(like="controlled") / without["prevalence"]["controlled"]
    np.testing.assert_allclose(shares, [1 - 0.73 / 2, 0.18 / 2, 0.55 / 2], rtol=1e-4)
    others = ["diagnosis", "metastatic", "terminal"]
    np.testing.assert_allclose(operated.loc[others], without.loc[others], rtol=1e-5)
    assert people["long_term_impotence"] / people["long_term_incontinence"] == pytest.approx(
        55 / 18, 1e-4
    )
    weights = (operated["ylds"] / people)[["controlled_incontinence", "long_term_incontinence"]]
    np.testing.assert_allclose(weights, [1 - 0.951 * 0.861, 0.139], rtol=0.04)


def test_long_term_survivors_start_ten_years_older(study, grid, prostatectomy):
    """Nobody is diagnosed before 20, so those of 30-34 have entered over 2.5 years on average."""
    surgery = replace(prostatectomy, excess_mortality=np.full(grid.draws, 1e-6, np.float32))
    table = study.run(surgery=surgery)[2]
    rows = table.query("location == 'A1' and year == 2000 and sex == 'male'")
    found = rows[rows["sequela"] == "long_term_impotence"]["prevalence"].to_numpy()
    model, mir = study.course.survival, study.mir[0, 0, 0, 4]
    five_year = 1 / (1 + np.exp(-model["intercept"] - model["slope"] * (1 - mir)))
    survivors = (study.deaths[0, 0, 0, 4] / mir * five_year).mean() * study.curves[0, 4, 9]
    people = study.course.life_table["population"].sel(location="A1", year=2000, sex="male")
    expected = 0.55 * 0.5 * survivors / people[4] * people[6] * 2.5
    assert not found[:6].any() and found[6] == pytest.approx(float(expected), rel=0.01)


def test_comorbidity_is_close_to_gbds_simulation_of_people():
    rng, weights = np.random.default_rng(0), np.float32([[0.049], [0.288], [0.54]])
    others = rng.exponential(0.04, 60)
    has = rng.random((20_000, 60)) < 0.1
    health, summed = np.prod(1 - has * others, axis=1), has @ others
    simulated = ((1 - (1 - weights) * health) * weights / (weights + summed)).mean(axis=1)
    corrected = with_comorbidity(weights, np.array(1 - health.mean()))
    np.testing.assert_allclose(corrected[:, 0], simulated, rtol=0.035)
    np.testing.assert_allclose(with_comorbidity(weights, np.array(0.0)), weights, rtol=1e-5)


def test_background_disability_lowers_ylds_in_its_own_cells_only(study):
    table = study.course.life_table
    background = (0 * table["population"] + 0.2).where(table["location"] == "B", 0)
    before, after = (
        study.run(),
        study.run(life_table=table.assign(background_disability=background)),
    )
    np.testing.assert_array_equal(after[0], before[0])
    ratio = after[1].sum((1, 2, 3, 4)) / before[1].sum((1, 2, 3, 4))
    np.testing.assert_allclose(ratio[[0, 1, 3]], 1, rtol=1e-5)
    assert 0.8 < ratio[2] < 0.2 / -np.log(0.8)


def test_the_file_of_patients_holds_published_survival(study, grid, tmp_path):
    rng = np.random.default_rng(0)
    survival = study.course.survival[["curve"]].assign_coords(grid.labels)
    survival["figure"] = DIMS, rng.integers(3, size=grid.shape[:-1])
    survival["five_year"] = ("row", "draw"), rng.random((3, grid.draws), np.float32)
    course, cases = replace(study.course, survival=survival), incidence(study.deaths, study.mir)
    found = stored_draws(patients_formula(course, grid, [tmp_path / "cases.nc"]), tmp_path)
    np.testing.assert_array_equal(found, course.people(None, cases, grid, slice(None)))


def test_ylls_take_each_cells_own_years(grid, demography):
    years_lost = on_grid(demography["death_rate"], grid)
    ylls = years_of_life_lost(np.full(grid.shape, 2, dtype=np.float32), years_lost)
    expected = 2 * demography["death_rate"].sel(location="B", year=2001, sex="female", age=60)
    np.testing.assert_allclose(ylls[2, 1, 1, 12], float(expected), rtol=1e-6)


def test_disability_weights_have_the_published_means_and_intervals():
    weights = disability_weights(PHASES, 3, 1000)
    np.testing.assert_allclose(weights.mean(axis=1), [0.288, 0.049, 0.451, 0.540], atol=1e-4)
    published = [[0.193, 0.031, 0.307, 0.377], [0.399, 0.072, 0.600, 0.687]]
    np.testing.assert_allclose(np.percentile(weights, [2.5, 97.5], axis=1), published, rtol=0.025)
    diagnosis, controlled, metastatic, terminal = weights
    assert ((controlled < diagnosis) & (diagnosis < metastatic) & (metastatic < terminal)).all()
    assert np.array_equal(weights, disability_weights(PHASES, 3, 1000))
    assert not np.array_equal(weights, disability_weights(PHASES, 4, 1000))


def test_the_absence_of_a_procedure_is_notified_for_its_cancer_alone(study):
    account = Account("prevalence")
    for cause in ESTIMATED_CAUSES:
        notify_assumptions(cause, study.course, 2000, account)
    absent = {cause for cause, message in account.notices if "are absent" in message}
    assert absent == {"larynx", "breast", "colorectal", "bladder", "prostate"}
