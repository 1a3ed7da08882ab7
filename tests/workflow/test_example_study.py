"""The default study, with fewer draws and hold-outs, against the truth it was simulated from."""

import subprocess
import sys
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
import yaml

from browser import opened
from oncoburden._core.artefacts import read_table, table_notes, write_table
from oncoburden._core.grid import AGE_LABELS, MEASURES
from workflow import ROOT, run_workflow

KEYS = ["cause", "measure", "metric", "location", "year", "sex", "age"]
MARKUP, FORMULA = "</script><script>console.error($1$)</script><img src=x>", "=1+1"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example") / "résultats 1"
    quicker = {"draws": 200, "mortality": {"codem": {"holdouts": 3}}, "report": False}
    run_workflow(yaml.safe_load((ROOT / "config.yaml").read_bytes()) | quicker, folder)
    return folder


@pytest.fixture(scope="module")
def estimates(results):
    return pd.read_parquet(results / "estimates", filters=[("year", "==", 2019)])


@pytest.mark.parametrize("measure", ["deaths", "incidence"])
def test_the_truth_is_recovered_and_covered(results, measure):
    keys = ["cause", "location", "year", "sex"]
    truth = pd.read_parquet(results / "simulated_inputs" / "truth.parquet")
    truth = truth[truth["measure"] == measure].groupby(keys, observed=True)["expected"].sum()
    totals = [("measure", "==", measure), ("metric", "==", "number"), ("age", "==", "all")]
    rows = pd.read_parquet(results / "estimates", filters=totals).join(truth, keys, "inner")
    assert len(rows) == len(truth)
    yearly = rows.groupby("year")[["val", "expected"]].sum()
    assert (yearly["val"] / yearly["expected"] - 1).abs().max() < 0.05
    assert 0.90 <= rows["expected"].between(rows["lower"], rows["upper"]).mean() <= 0.98


def test_estimates_have_the_documented_rows(estimates):
    assert set(estimates.columns) == {*KEYS, "val", "lower", "upper", "simulated"}
    assert set(estimates["measure"]) == set(MEASURES)
    assert set(estimates["age"]) == {
        *AGE_LABELS,
        "all",
        "age-standardised",
        "20+",
        "20+ age-standardised",
    }
    assert {"Global", "High SDI", "Low SDI"} < set(estimates["location"])
    assert not estimates.duplicated(KEYS).any()
    assert np.isfinite(estimates[["val", "lower", "upper"]]).all(axis=None)
    assert (estimates["lower"] <= estimates["upper"]).all()


def test_an_estimate_is_the_summary_of_its_draws(results, estimates):
    draws = xr.load_dataarray(results / "draws" / "dalys" / "lung.nc").sel(year=2019)
    world = draws.astype(float).sum(["location", "sex", "age"]).to_numpy()
    key = ("lung", "dalys", "number", "Global", 2019, "both", "all")
    found = estimates.set_index(KEYS).sort_index().loc[key, ["val", "lower", "upper"]]
    assert found.tolist() == pytest.approx([world.mean(), *np.percentile(world, [2.5, 97.5])], 1e-4)


def test_everything_is_marked_as_simulated(results, estimates):
    assert estimates["simulated"].all()
    assert {table_notes(path)["simulated"] for path in results.rglob("*.parquet")} == {"true"}
    for path in results.rglob("*.nc"):
        with xr.open_dataset(path) as dataset:
            assert dataset.attrs["simulated"] == "true"


def test_the_ledger_balances_and_each_step_starts_where_the_last_ended(results):
    ledger = pd.read_parquet(results / "ledger.parquet")
    assert np.allclose(ledger["count_in"], ledger["count_out"] + ledger["dropped"], rtol=1e-6)
    assert (ledger["dropped"] >= 0).all()
    assert (ledger.loc[ledger["dropped"] > 0, "reason"] != "").all()
    for _, steps in ledger.groupby(["source", "measure"]):
        earlier = steps["count_out"].to_numpy()
        for position, count_in in enumerate(steps["count_in"].to_numpy()[1:], start=1):
            assert np.isclose(earlier[:position], count_in, rtol=1e-6).any()


@pytest.fixture(scope="module")
def renamed(results):
    """Two places get names that a browser or a spreadsheet might run, and the report is made."""
    assert not (results / "report").exists()
    places = read_table(results / "work" / "locations.parquet")
    places.loc[:1, "name"] = [MARKUP, FORMULA]
    write_table(places, results / "work" / "locations.parquet", True)
    command = [sys.executable, "-m", "snakemake", results / "report" / "index.html"]
    command += ["--snakefile", ROOT / "Snakefile", "--configfile", results / "study.yaml"]
    command += ["--config", "causes=[lung, larynx]"]
    command += ["--cores", "2", "--allowed-rules", "report_cause", "report_page"]
    done = subprocess.run(command, cwd=results, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return dict(zip(places["name"][:2], places["location"], strict=False))


def printed(estimates, *key):
    row = estimates[(estimates[KEYS] == list(key)).all(axis="columns")]
    value, lower, upper = (
        f"{Decimal(f'{row[c].item():.2e}'):,f}" for c in ("val", "lower", "upper")
    )
    return value, f"({lower}–{upper})"


def test_the_page_shows_the_estimates_offline_and_keeps_names_as_text(results, estimates, renamed):
    place = renamed[MARKUP]
    with opened(results / "report" / "index.html") as page:
        assert "Simulated data" in page.text("header")
        world = printed(estimates, "lung", "deaths", "number", "Global", 2019, "both", "all")
        assert " ".join(world) in page.text("#summary .headline")

        shown = page.choose("results", cause="larynx")
        for name, code in renamed.items():
            own = printed(estimates, "larynx", "deaths", "number", code, 2019, "both", "all")
            assert f"{name} {' '.join(own)}" in shown.replace(" †", "")

        cell = {"cause": "larynx", "measure": "ylds", "metric": "rate", "location": place}
        cell |= {"year": 2019, "sex": "female", "age": "60-64"}
        value, limits = printed(estimates, *cell.values())
        shown = page.choose("explorer", **cell)
        assert f"{value} 95% UI {limits}" in shown
        assert MARKUP in shown

        points = read_table(results / "work" / "mortality" / "points" / "lung.parquet")
        point = points.query("sex == 'male' and age == 60 and year == 2019").iloc[0]
        shown = page.choose(
            "why", cause="lung", location=point["location"], sex="male", age="60-64"
        )
        cell = ("lung", "deaths", "number", point["location"], 2019, "male", "60-64")
        assert " ".join(printed(estimates, *cell)) in shown
        assert f"2019 who Vital registration {round(point['deaths_before'], 1):,g} " in shown
        assert "CODEm: the best components" in shown

        assert page.driver.get_log("browser") == []
        requests = page.requests()
        assert any(url.endswith("larynx/ylds.js") for url in requests)
        assert all(url.startswith(((results / "report").as_uri(), "data:")) for url in requests)


def test_exports_hold_the_estimates_and_no_formula(results, estimates, renamed):
    folder = results / "report" / "causes" / "lung"
    exported = pd.read_csv(folder / "results_tool.csv.gz")
    row = exported.query(
        'location_name == "\'=1+1" and measure_id == 1 and metric_id == 2 and sex_id == 2 '
        "and age_id == 17 and cause_id == 426 and year == 2019"
    )
    key = ("lung", "deaths", "percent", renamed[FORMULA], 2019, "female", "60-64")
    expected = estimates.set_index(KEYS).sort_index().loc[key, ["val", "lower", "upper"]] / 100
    assert row[["val", "lower", "upper"]].squeeze().tolist() == pytest.approx(expected.tolist())
    assert exported["simulated"].all()

    for path in (results / "report").rglob("*.csv"):
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        assert not any(cell.startswith("=") for cell in table.to_numpy().ravel()), path
        assert set(table["simulated"]) == {"True"}
    for picture in folder.glob("*.svg"):
        assert "<script" not in picture.read_text(encoding="utf-8")
        assert picture.with_suffix(".png").exists()
        assert picture.with_suffix(".csv").exists()

    book = openpyxl.load_workbook(results / "report" / "tables.xlsx")
    cells = [cell for sheet in book for row in sheet.rows for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {MARKUP, FORMULA} <= {cell.value.removesuffix(" †") for cell in cells}
