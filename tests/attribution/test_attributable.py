"""Joint fractions, attributable burden and SEVs, against sums over whole arrays of draws."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from oncoburden._core.ledger import Account
from oncoburden._fractions.folder import RiskFolder
from oncoburden._fractions.joint import CauseRisks
from oncoburden._results.aggregates import aggregates
from oncoburden._results.attributable import Burden, Reporting
from oncoburden._results.risk_reports import write_attributable, write_exposure
from oncoburden._results.risk_status import risk_status
from oncoburden._results.strata import ReportedStrata
from oncoburden._risk.covariates import sev_covariates
from oncoburden._risk.fractions import write_risk
from oncoburden._settings.risk_base import Counterfactual
from oncoburden._settings.risk_factors import Mediation
from risk_study import LEAVES, PLACES, YEARS, study

DRAWS = 300
LIMITS = [2.5, 97.5]
STANDARD = ReportedStrata.of([]).standards[0]


def hand_over(context, risk, pafs, first_age=30, rr_max=5, counterfactual=None):
    """`pafs` is by cause, over location, year, sex, the ages from `first_age`, and draw."""
    with write_risk(context.data_dir / risk, context, counterfactual) as out:
        for cause, paf in pafs.items():
            avoided = counterfactual and paf * (1 - counterfactual.prevalence)
            out.fractions(cause, first_age, rr_max).write(slice(0, 4), paf, avoided)
        if risk == "smoking":
            out.add_caveat("stand-in", "Not the real thing.", causes=["lung"], locations=["ESP"])
    return RiskFolder.read(context.data_dir / risk)


def all_ages(paf, first_age=30):
    full = np.zeros((4, 3, 2, 20, DRAWS))
    full[:, :, :, first_age // 5 :] = paf
    return full


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    context, rng = study(tmp_path_factory.mktemp("risks"), DRAWS), np.random.default_rng(2)
    smoking = {cause: rng.uniform(0.1, 0.7, (4, 3, 2, 14, DRAWS)) for cause in ("lung", "larynx")}
    radon = rng.uniform(-0.02, 0.1, (4, 1, 1, 1, DRAWS))
    radon[3] = np.nan
    folders = {
        "smoking": hand_over(context, "smoking", smoking),
        "radon": hand_over(context, "radon", {"lung": radon}, first_age=0),
    }
    stored = ("deaths", "ylds")
    burden = {(m, c): rng.gamma(9, 1, context.grid.shape) for m in stored for c in smoking}
    for values in burden.values():
        values[:, :, :, :2] = 0
    years_lost = rng.uniform(5, 80, context.grid.shape[:-1])
    for cause in smoking:
        burden["ylls", cause] = burden["deaths", cause] * years_lost[..., None]
        burden["dalys", cause] = burden["ylls", cause] + burden["ylds", cause]
    reporting = Reporting.of(
        aggregates(PLACES, None), LEAVES, context.population(), ReportedStrata.of(["20+"])
    )

    def attributable(*causes):
        def in_year(cause, year, leaves):
            return [burden[m, cause][leaves, year].astype("f4") for m in stored]

        def whole(year, leaves):
            return list(np.sum([in_year(cause, year, leaves) for cause in causes], axis=0))

        risks = [CauseRisks(cause, LEAVES, folders, {}) for cause in causes]
        total = Burden(stored, whole, in_year if len(causes) > 1 else None, years_lost, DRAWS)
        write_attributable(
            risks, total, context.years, reporting, context.data_dir / "table", False
        )
        keys = ["risk", "measure", "metric", "location", "year", "sex", "age"]
        table = pd.read_parquet(context.data_dir / "table").astype(dict.fromkeys(keys, "str"))
        assert not table.duplicated(keys).any()
        return table.set_index(keys).sort_index()

    pafs = {cause: all_ages(paf) for cause, paf in smoking.items()}
    pafs["radon"] = all_ages(np.nan_to_num(radon), 0)
    tables = {"table": attributable("lung"), "sum": attributable("lung", "larynx")}
    return {**tables, **pafs, "burden": burden} | {
        "context": context,
        "folders": folders,
        "reporting": reporting,
        "attributable": attributable,
    }


def test_a_study_too_large_to_hold_has_the_same_numbers(world, monkeypatch):
    monkeypatch.setattr("oncoburden._results.attributable._RUN_DRAWS", 3 * DRAWS)
    monkeypatch.setattr("oncoburden._results.attributable._MOST_SUMMED_VALUES", 1)
    for name, causes in {"table": ["lung"], "sum": ["lung", "larynx"]}.items():
        found = world["attributable"](*causes)
        pd.testing.assert_frame_equal(found, world[name], check_categorical=False, rtol=1e-6)


def check(table, key, draws):
    found = table.loc[key, ["val", "lower", "upper"]].to_numpy(float)
    assert found == pytest.approx([draws.mean(), *np.percentile(draws, LIMITS)], rel=2e-5)


@pytest.mark.parametrize("measure", ["deaths", "dalys"])
@pytest.mark.parametrize(("place", "leaves"), [("Global", [0, 1, 2, 3]), ("POL_S", [3])])
def test_every_metric_is_taken_draw_by_draw(world, measure, place, leaves):
    total = world["burden"][measure, "lung"]
    counts = total * (1 - (1 - world["lung"]) * (1 - world["radon"]))
    counts, total = (values[leaves, 1].sum(axis=0) for values in (counts, total))
    people = world["context"].population()[leaves, 1].sum(axis=0)[..., None]
    cells = {
        ("both", "all"): lambda x: x.sum(axis=(0, 1)),
        ("both", "50-54"): lambda x: x[:, 10].sum(axis=0),
        ("female", "20+"): lambda x: x[1, 4:].sum(axis=0),
        ("male", "50-54"): lambda x: x[0, 10],
    }

    def row(metric, *cell):
        return "all_risks", measure, metric, place, "2001", *cell

    for cell, pick in cells.items():
        check(world["table"], row("number", *cell), pick(counts))
        check(world["table"], row("rate", *cell), 1e5 * pick(counts) / pick(people))
        check(world["table"], row("percent", *cell), 100 * pick(counts) / pick(total))
    rate, whole = (STANDARD @ (x.sum(0) / people.sum(0)) for x in (counts, total))
    check(world["table"], row("rate", "both", "age-standardised"), 1e5 * rate)
    check(world["table"], row("percent", "both", "age-standardised"), 100 * rate / whole)


def test_a_sum_of_causes(world):
    burden = {cause: world["burden"]["ylls", cause][0, 0, 0, 10] for cause in ("lung", "larynx")}
    cell = ("ylls", "percent", "FRA", "2000", "male", "50-54")
    smoking = sum(world[cause][0, 0, 0, 10] * values for cause, values in burden.items())
    check(world["sum"], ("smoking", *cell), 100 * smoking / sum(burden.values()))
    radon = world["radon"][0, 0, 0, 10] * burden["lung"]
    check(world["sum"], ("radon", *cell), 100 * radon / sum(burden.values()))


def test_what_is_not_estimated_has_no_rows_and_joint_fractions_say_so(world):
    table = world["table"].reset_index()
    assert set(table.query("risk == 'radon'")["location"]) == {"FRA", "ESP", "POL_N", "West"}
    assert "low_fruit" not in set(table["risk"])
    assert table.query("metric == 'percent' and age == '0-4'").empty
    assert not table.query("risk == 'smoking' and age == '25-29'")["val"].any()
    caveats = table.groupby(["risk", "location"])["caveats"].first()
    assert caveats["smoking"][["FRA", "ESP", "Global"]].tolist() == ["", "stand-in", "stand-in"]
    assert caveats["tobacco", "FRA"] == "incomplete"

    account = Account("risks")
    status = risk_status({"lung": [CauseRisks("lung", LEAVES, world["folders"], {})]}, account)
    status = status.set_index("risk")
    assert status.loc[["smoking", "radon", "low_fruit", "tobacco"], "status"].tolist() == [
        "estimated",
        "partly estimated",
        "not estimated",
        "partly estimated",
    ]
    assert status.loc["tobacco", "note"] == "Lacks secondhand_smoke."
    assert "alcohol" not in status.index
    assert "low_fruit" in dict(account.notices)


def constant(value):
    return np.full((4, 1, 1, 1, 1), value)


@pytest.mark.parametrize("factor", [0, 0.3, 1])
@pytest.mark.parametrize("kept", [0, 0.8])
def test_mediation_is_as_if_the_relative_risk_were_lower(tmp_path, factor, kept):
    context, share, rr = study(tmp_path), 0.4, 3
    paf = 1 - 1 / (1 + share * (rr - 1))
    change = Counterfactual(prevalence=kept) if kept else None
    glucose = constant(0.2)
    glucose[1] = np.nan
    folders = {
        "low_fruit": hand_over(
            context, "low_fruit", {"lung": constant(paf)}, counterfactual=change
        ),
        "high_fasting_glucose": hand_over(context, "high_fasting_glucose", {"lung": glucose}),
    }
    link = Mediation(risk="low_fruit", mediator="high_fasting_glucose", factor=factor)
    risks = CauseRisks("lung", LEAVES, folders, {}, [link])

    def avoided(rr):
        return 1 - (1 + kept * share * (rr - 1)) / (1 + share * (rr - 1))

    with risks.open() as joint:
        together, alone = (joint(risks.members(g), 0)[:, 0, -1, 0] for g in ("all_risks", "diet"))
    assert together[0] == pytest.approx(1 - (1 - avoided(1 + (rr - 1) * (1 - factor))) * 0.8)
    assert together[1] == alone[0] == pytest.approx(avoided(rr))


def test_particulates_count_once_and_a_whole_cause_stays_whole(tmp_path):
    context = study(tmp_path)
    pafs = {"particulate_matter": 0.5, "ambient_pm25": 0.2, "household_pm25": 0.3, "salt": 1}
    folders = {r: hand_over(context, r, {"lung": constant(paf)}) for r, paf in pafs.items()}
    risks = CauseRisks("lung", LEAVES, folders, {"salt": "diet"})
    with risks.open() as joint:
        found = [joint(risks.members(g), 0)[0, 0, -1, 0] for g in ("environmental", "all_risks")]
    assert found == [0.5, 1]


def test_the_sev_of_one_category_is_its_prevalence_and_becomes_a_covariate(world, tmp_path):
    context, share = study(tmp_path), np.reshape([0.1, 0.2, 0.3, 0.5], (4, 1, 1, 1, 1))
    paf = 4 * share / (1 + 4 * share)
    folders = {"low_fruit": hand_over(context, "low_fruit", {"lung": paf, "larynx": paf}, 0)}
    write_exposure(folders["low_fruit"], context.grid, world["reporting"], tmp_path / "sev", False)
    table = pd.read_parquet(tmp_path / "sev").query(
        "year == 2000 and sex == 'male' and age == 'all'"
    )
    people = context.population()[2:, 0, 0].sum(axis=-1)
    polish = np.average([0.3, 0.5], weights=people)
    assert table.set_index("location")["val"][["FRA", "POL"]].tolist() == pytest.approx(
        [10, 100 * polish], rel=1e-5
    )

    given = xr.Dataset(coords={"year": [1999, *YEARS], **PLACES.coordinates()})
    causes = [CauseRisks("lung", LEAVES, folders, {})]
    made = sev_covariates(context, given, folders, causes, STANDARD, Account(""))
    assert made["sev_low_fruit"].sel(location="ESP").to_numpy() == pytest.approx(0.2, rel=1e-5)
    scalar = made["log_sev_lung"].sel(location="POL", year=1999)[0]
    assert scalar == pytest.approx(np.log(1 + 4 * polish), rel=1e-5)
