"""Reading, tabulating, crosswalking and splitting surveys, and cleaning supply."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.special import logit

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._risk.surveys import supply
from oncoburden._risk.surveys.crosswalk import crosswalk
from oncoburden._risk.surveys.scales import Scale, on_scale
from oncoburden._risk.surveys.small_samples import without_small_sample_bias
from oncoburden._risk.surveys.splitting import split_points
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._settings.survey_sources import SupplyTable, SurveyMicrodata, SurveyTable
from oncoburden._sources import microdata
from oncoburden._sources.supply import read_supply
from oncoburden._sources.surveys import read_surveys
from oncoburden._stats.observations import Frame
from oncoburden._stats.survey_design import domain_means

ROOT = Path(__file__).parents[2]
CODES = ["USA", "CAN", "MEX"]
PLACES = Locations(
    pd.DataFrame({"location": CODES, "name": CODES, "country": CODES, "region": "R"}).assign(
        super_region="S"
    )
)
HEADER = "indicator,definition,location,year,sex,age,value,sample_size\n"


def table(tmp_path, text, **settings):
    (tmp_path / "s.csv").write_text(text)
    source = SurveyTable(reader="survey_table", path="s.csv", **settings)
    return read_surveys({"s": source}, tmp_path, PLACES, Account(""))[0]


def test_nhanes_smoking_and_its_standard_error_are_those_of_r(real_data):
    config = yaml.safe_load((ROOT / "examples" / "public.yaml").read_text())
    source = SurveyMicrodata(**config["sources"]["nhanes_smoking"])
    rows = microdata.read_respondents(source, real_data)
    smokes = microdata.answers(rows, source.questions[0])
    everyone = pd.Series(0, rows.index)
    found = microdata.tabulate(smokes, everyone, microdata.design(rows, source, PLACES)).iloc[0]
    # svymean of survey 4.1-1, with svydesign(~SDMVPSU, ~SDMVSTRA, weights = ~WTINT2YR, nest = TRUE)
    assert found["value"] == pytest.approx(0.20342850302867, rel=1e-10)
    assert found["variance"] ** 0.5 == pytest.approx(0.00797340382183, rel=1e-10)


def test_domains_with_gaps_and_a_lonely_unit_agree_with_r(tmp_path):
    check = ["Rscript", "-e", "library(survey)"]
    if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
        pytest.skip("R's survey package is not installed")
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({k: rng.integers(n, size=150) for k, n in {"d": 6, "h": 7, "u": 3}.items()})
    rows = rows.assign(w=rng.uniform(1, 5, 150), y=rng.normal(size=150), u=rows.u * (rows.h > 0))
    rows.loc[::9, "y"] = np.nan
    rows.to_csv(tmp_path / "rows.csv")
    script = (
        'library(survey); options(survey.lonely.psu = "adjust"); x <- read.csv("rows.csv");'
        "s <- svydesign(~u, strata = ~h, weights = ~w, nest = TRUE, data = x);"
        'write.csv(svyby(~y, ~d, s, svymean, na.rm = TRUE), "r.csv")'
    )
    subprocess.run(["Rscript", "-e", script], cwd=tmp_path, check=True, capture_output=True)
    theirs = pd.read_csv(tmp_path / "r.csv")
    ours = domain_means(*(rows[column].to_numpy() for column in "ydwhu"))
    np.testing.assert_allclose(ours["value"], theirs["y"])
    np.testing.assert_allclose(ours["variance"] ** 0.5, theirs["se"])


def test_microdata_are_top_coded_recoded_and_checked(tmp_path):
    text = "sex,age,weight,n,per\n1,80,1,14,week\n1,80,3,6,day\n2,31,1,999,day\n2,33,1,5,day\n"
    (tmp_path / "m.csv").write_text(text)

    def read(missing):
        amount = [{"column": "n", "missing": missing}]
        amount += [{"column": "per", "recode": {"day": 1, "week": 1 / 7}}]
        source = SurveyMicrodata(
            reader="survey_microdata",
            path="m.csv",
            location="USA",
            year=2010,
            oldest_age=80,
            columns={"stratum": None, "sampling_unit": None},
            questions=[{"indicator": "cigarettes_per_day", "amount": amount}],
        )
        return read_surveys({"m": source}, tmp_path, PLACES, Account(""))[0]

    found = read([999])[["sex", "age_start", "age_end", "value", "size"]].to_numpy().tolist()
    assert found == [["female", 30, 35, 5, 1], ["male", 80, 125, 5, 2]]
    with pytest.raises(InputError, match=r'm\.csv, row 4: n "999".*`missing`'):
        read([])


def test_totals_give_way_to_finer_rows(tmp_path):
    cells = ["male,15-24", "male,25+", "male,15+", "female,15+", "both,15+"]
    rows = "".join(f"current_smoking,,USA,2009-2011,{cell},20,100\n" for cell in cells)
    found = table(tmp_path, HEADER + rows, percent=True)
    assert found[["sex", "age_start"]].to_numpy().tolist() == [
        ["male", 15],
        ["male", 25],
        ["female", 15],
    ]
    assert set(found["value"]) == {0.2} and set(found["year"]) == {2010}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("current_smoking,,USA,2010,male,35-44,20,9", "percent: true"),
        ("current_smoking,,USA,2010,male,20-29,0.2,9", "overlaps"),
        ("current_smoking,,USA,2010,male,15-24,0.2,9", "repeats"),
        ("vaping,,USA,2010,male,35-44,0.2,9", "is not one of"),
        ("current_smoking,,USA,2010,male,unknown,0.2,9", "cannot be modelled"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    with pytest.raises(InputError, match=rf"s\.csv, row 3: .*{message}"):
        table(tmp_path, f"{HEADER}current_smoking,,USA,2010,male,15-24,0.2,9\n{row}\n")


def test_the_crosswalk_is_a_regression_through_the_origin(tmp_path):
    daily, any_use = np.array([0.1, 0.2, 0.3]), np.array([0.14, 0.24, 0.37])
    rows = [
        f"current_smoking,{name},USA,2010,male,{age}-{age + 4},{value},500"
        for name, values in (("daily", daily), ("", any_use))
        for age, value in zip((20, 25, 30), values, strict=True)
    ]
    rows += [f"current_smoking,{kind},2010,male,15+,0.2,500" for kind in ("daily,CAN", "pipe,MEX")]
    account = Account("")
    found = crosswalk(table(tmp_path, HEADER + "\n".join(rows)), account).set_index("location")
    slope = np.linalg.lstsq(daily[:, None], any_use)[0][0]
    assert found.loc["USA", "value"].tolist() == any_use.tolist()
    assert found.loc["CAN", "value"] == pytest.approx(0.2 * slope)
    assert found.loc["CAN", "variance"] > slope**2 * 0.2 * 0.8 / 500
    assert "MEX" not in found.index and "pipe" in account.notices[0][1]


@pytest.mark.parametrize("is_logit", [True, False])
def test_splitting_keeps_the_mean_and_the_pattern(is_logit):
    rng, scale = np.random.default_rng(2), Scale(is_logit)
    frame = Frame(PLACES, (2010,), ("male", "female"), tuple(range(10, 100, 5)))
    people, pattern = rng.uniform(1, 9, frame.shape), rng.normal(size=frame.shape)
    point = {"location": "CAN", "year": 2010, "sex": "both", "age_start": 18, "age_end": 65}
    points = pd.DataFrame([point | {"value": 0.7, "variance": 0.01}])
    pieces = split_points(points, frame, people, pattern, scale)
    cells = frame.cells(pieces)
    weights = people[cells] * np.where(pieces["age"] == 15, 0.4, 1)
    assert len(pieces) == 20 and np.average(pieces["value"], weights=weights) == pytest.approx(0.7)
    assert np.ptp(scale.forward(pieces["value"]) - pattern[cells]) < 1e-9
    if not is_logit:
        assert (1 / pieces["variance"]).sum() == pytest.approx(100)


def test_cells_with_few_cases_are_not_too_high():
    rng, cells = np.random.default_rng(3), pd.MultiIndex.from_product([range(60), range(10, 90, 5)])
    points = cells.to_frame(index=False, name=["year", "age_start"])
    size = np.where(points["age_start"] < 60, 400, 15)
    points = points.assign(value=rng.binomial(size, 0.02) / size, size=size, variance=np.nan)
    points = points.assign(source="s", survey="", location="USA", sex="male", age_end=0)
    plain = on_scale(points.assign(indicator="chewing_tobacco"), Scale(True), Account(""))
    corrected = without_small_sample_bias(plain)
    errors = [logit(one["value"][size == 15]).mean() - logit(0.02) for one in (plain, corrected)]
    assert errors[0] > 0.6 and abs(errors[1]) < 0.15


def test_supply_drops_outliers_and_imputes_through_ratios():
    values = np.full((3, 3, 12), 100.0) * np.array([1, 2, 4])[:, None, None]
    values[0, 0, 5] = 1000
    assert np.argwhere(supply.outliers(values)).tolist() == [[0, 0, 5]]
    values[0, 0, 5], values[1, 0, 8:], values[2, 0, 10:], values[2, 2] = 100, np.nan, np.nan, np.nan
    points = supply.supply_points(values, PLACES, range(2000, 2012)).set_index(["location", "year"])
    np.testing.assert_allclose(points["value"], 700 / 3)
    between = np.log([1, 2, 4]).var(ddof=1)
    variances = points.loc["USA", "variance"][[2007, 2008, 2010]]
    np.testing.assert_allclose(variances, between * np.array([1, 2, 4]))
    smoothed = supply.rolling_mean(np.array([3, 6, 12, np.nan, 5]), 3)
    np.testing.assert_allclose(smoothed, [4.5, 7, 9, np.nan, 5])


def test_supply_is_followed_where_known_and_unsure_elsewhere(tmp_path):
    rows = [
        f"{c},{y},{v + y - 2000}"
        for c, v in (("USA", 900), ("CAN", 300))
        for y in range(2000, 2010)
    ]
    (tmp_path / "s.csv").write_text("\n".join(["iso,year,value", *rows]))
    source = SupplyTable(reader="supply", path="s.csv", item="x", columns={"location": "iso"})
    found = read_supply("s", source, tmp_path, PLACES, Account(""))
    model = supply.model_supply(found, PLACES, range(2000, 2010), StgprSettings(), Account(""), "x")
    assert model.mean[:2, 5].ravel() == pytest.approx([905, 305], rel=0.01)
    assert model.sd[2].min() > 10 * model.sd[0].max()
