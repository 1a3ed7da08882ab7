"""The rules of attribution with sums, aetiologies and left-out causes, run on made-up draws."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from oncoburden._core.artefacts import write_dataset, write_record, write_table
from oncoburden._core.draws import write_draws
from oncoburden._reference.causes import aetiologies, modelled_causes
from oncoburden._results.aggregates import aggregates
from oncoburden._risk.fractions import write_risk
from oncoburden._settings.extends import extended
from oncoburden._settings.load import load_study
from risk_study import PLACES, YEARS, study
from workflow import ROOT

ESTIMATED = ["liver", "lung", "cervix", "testis", "mesothelioma"]
PARTS = [*aetiologies(), *ESTIMATED[1:]]
PAFS = {
    "smoking": {"lung": 0.6, "liver": 0.2, "cervix": 0.1, "larynx": 0.7},
    "alcohol": {"liver": 0.3, "liver_alcohol": 1},
}
YEARS_LOST, UNEXPOSED = 20, 0.1
PRIMARY = ["deaths", "ylds", "incidence", "prevalence"]
TABLES = ["all_cancers_partial", "liver", "cervix"]
RULES = ["attribute", "add_causes", "asbestos", "risk_status", "summarise_exposure"]


def example(name):
    path = ROOT / "examples" / name
    return extended(yaml.safe_load(path.read_bytes()), [path])


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("all")
    out, context = folder / "results", study(folder, draws=5)
    config = example("risks.yaml")
    config |= {"causes": "all", "output_dir": "results", "draws": 5, "round": "gbd2017"}
    config |= {"years": [YEARS[0], YEARS[-1]], "results": {"age_ranges": []}}
    config["results"]["keep_draws"] = PRIMARY
    config["sources"]["liver"] = {"reader": "liver_aetiologies", "path": "locations.csv"}
    rates = {"unexposed_rate": dict.fromkeys(["male", "female"], UNEXPOSED), "exposed_rate": 40}
    config["risk"] = {risk: config["risk"][risk] for risk in PAFS}
    config["risk"]["occupational_asbestos"] = rates
    (folder / "study.yaml").write_text(yaml.safe_dump(config))

    work = out / "work"
    write_table(PLACES.table, work / "locations.parquet", True)
    write_dataset(context.demography, work / "demography.nc", True)
    life_table = xr.Dataset({"years_lost": 0 * context.demography["population"] + YEARS_LOST})
    write_dataset(life_table, work / "nonfatal" / "life_table.nc", True)
    write_table(aggregates(PLACES, None), out / "diagnostics" / "aggregates.parquet", True)
    standard = pd.DataFrame({"age": [0, 50], "share": [0.9, 0.1]})
    write_table(standard, out / "diagnostics" / "standard_population.parquet", True)
    left_out = {cause: "no data" for cause in modelled_causes() if cause not in ESTIMATED}
    write_record({"left_out": left_out}, work / "left_out.json", True)
    (work / "accounts").mkdir()
    (work / "accounts" / "assess_causes.json").touch()
    for risk, pafs in PAFS.items():
        with write_risk(work / "risk" / "fractions" / risk, context) as writer:
            for cause, paf in pafs.items():
                first_age, rr_max = (50, 4) if cause == "lung" else (0, None)
                values = np.full((1,) * 5, paf)
                writer.fractions(cause, first_age, rr_max).write(slice(None), values)
    random, draws = np.random.default_rng(0), {}
    for measure, cause in pd.MultiIndex.from_product([PRIMARY, [*PARTS, "liver"]]):
        values = draws[measure, cause] = random.lognormal(size=context.grid.shape)
        values[:, :, 0] *= cause != "cervix"
        if cause == "liver":
            values = sum(draws[measure, part] for part in aetiologies())
        path = out / "draws" / measure / f"{cause}.nc"
        with write_draws(path, measure, context.grid, True) as file:
            file[:] = values

    command = [sys.executable, "-m", "snakemake", "results/risks.parquet"]
    command += [f"results/attributable/cause={cause}/part-0.parquet" for cause in TABLES]
    command += ["results/exposure/risk=smoking/part-0.parquet"]
    command += ["--snakefile", ROOT / "Snakefile", "--configfile", "study.yaml", "--cores", "2"]
    done = subprocess.run([*command, "--allowed-rules", *RULES], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    table = pd.read_parquet(out / "attributable").query("location == 'FRA' and year == 2000")
    keys = ["cause", "risk", "measure", "metric", "sex", "age"]
    values = table.astype(dict.fromkeys(keys, "str")).set_index(keys)["val"].sort_index()
    french = {key: values[0, 0] for key, values in draws.items()}
    return out, values, french, context.population()[0, 0]


def test_the_share_of_a_sum_is_of_all_its_members(run):
    _, values, draws, _ = run
    dalys = {cause: YEARS_LOST * draws["deaths", cause] + draws["ylds", cause] for cause in PARTS}
    liver = sum(dalys[part] for part in aetiologies())
    smoking = (0.2 * liver + 0.1 * dalys["cervix"]).sum(axis=(0, 1))
    smoking += 0.6 * dalys["lung"][:, 10:].sum(axis=(0, 1))
    found = values["all_cancers_partial", "smoking", "dalys"].xs(("both", "all"), level=(1, 2))
    assert found["number"] == pytest.approx(smoking.mean(), rel=1e-5)
    share = smoking / sum(dalys.values()).sum(axis=(0, 1))
    assert found["percent"] == pytest.approx(100 * share.mean(), rel=1e-5)


def test_liver_cancer_due_to_alcohol_counts_once(run):
    _, values, draws, _ = run
    deaths = {part: draws["deaths", part].sum(axis=(0, 1)).mean() for part in aetiologies()}
    cell, own = ("deaths", "number", "both", "all"), deaths.pop("liver_alcohol")
    for cause in ("liver", "all_cancers_partial"):
        assert values[cause, "alcohol", *cell] == pytest.approx(own, rel=1e-5)
    together = own + 0.2 * sum(deaths.values())
    assert values["liver", "all_risks", *cell] == pytest.approx(together, rel=1e-5)


def test_a_sex_without_the_cause_has_no_percent(run):
    shares = run[1]["cervix", "smoking", "deaths", "percent"]
    assert set(shares.index.get_level_values("sex")) == {"female", "both"}
    assert shares.to_numpy() == pytest.approx(10)


def test_the_chosen_standard_weights_burden_and_exposure(run):
    out, values, draws, people = run
    deaths = draws["deaths", "cervix"][1].mean(axis=-1).reshape(2, 10).sum(axis=1)
    rate = 1e5 * 0.1 * deaths / people[1].reshape(2, 10).sum(axis=1) @ [0.9, 0.1]
    found = values["cervix", "smoking", "deaths", "rate", "female", "age-standardised"]
    assert found == pytest.approx(rate, rel=1e-5)
    sev = pd.read_parquet(out / "exposure").query("age == 'age-standardised'")["val"]
    assert sev.to_numpy() == pytest.approx(100 * 0.1 * (0.6 / 0.4) / (4 - 1), rel=1e-5)


def test_asbestos_follows_the_studys_own_mesothelioma(run):
    _, values, draws, people = run
    excess = draws["deaths", "mesothelioma"][0, 5] - UNEXPOSED * people[0, 5] / 1e5
    cell = ("occupational_asbestos", "deaths", "number", "male", "25-29")
    found = values["all_cancers_partial", *cell]
    ratio = excess / people[0, 5] * 1e5 / (40 - UNEXPOSED)
    lung = draws["deaths", "lung"][0, 5] * (1 - 1 / (1 + ratio * (2.279 - 1)))
    assert found == pytest.approx((excess + lung).mean(), rel=0.03)


def test_left_out_causes_have_no_status_and_the_round_is_noted(run):
    listed = set(pd.read_parquet(run[0] / "risks.parquet")["cause"])
    assert listed == {*ESTIMATED, *aetiologies(), "all_cancers_partial"} - {"testis"}
    assert "this round's" in (run[0] / "work" / "accounts" / "risk_status.json").read_text()


def test_a_study_without_risks_needs_none_of_their_files():
    childhood = load_study(example("childhood.yaml"), "")
    assert childhood.risk is None
    assert not {"risk", "surveys", "supply"} & {own.role for own in childhood.sources.values()}
    assert load_study(example("alcohol.yaml"), "").sources_of("surveys")
