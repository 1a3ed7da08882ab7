"""One study is edited again and again. Each edit reruns exactly the jobs that it should."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from reruns.editable import Study, assert_equal_to, jobs
from reruns.small_study import settings, write_inputs
from workflow import ROOT

BOTH = ("cervix", "ovary")
READ = "read_source recalculate_subtotals map_causes split_age_sex split_causes redistribute"
POOL = "reference_rates rate_registration regression_weights"
SELECT = "select_for_mir select_for_mortality assess_causes split_by_cause"
MODELS = "clean_mir_pairs model_mir mortality_points reduce_noise"
FROM_YLDS = "prevalence dalys summarise attribute"


def models_of(cause):
    """And all that CoDCorrect couples to them."""
    coupled = jobs("model_remainder", "female") | jobs("codcorrect survival")
    coupled |= jobs(f"deaths incidence ylls {FROM_YLDS}", *BOTH)
    return jobs(MODELS, cause) | jobs("fit_codem", f"{cause} female") | coupled


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """The study after all the edits, and the jobs that each one reran.

    It starts among the results of the first release, none of which may survive.
    """
    study, ran = Study(tmp_path_factory.mktemp("edits")), {}
    shutil.copytree(ROOT / "tests/compatibility/version_1/output", study.folder / "results")
    write_inputs(study.folder)
    study.configure(**settings("cervix"))
    (study.results / "work").mkdir(exist_ok=True)
    (study.results / "work" / "lung.formula").write_text('{"oncoburden_version": 1}\nNever loaded')
    study.run()
    for path in study.folder.glob("*.csv"):
        path.write_bytes(path.read_bytes())
    ran["same content"] = study.run()
    study.configure(causes=list(BOTH))
    ran["new cause"] = study.run()
    counts = pd.read_csv(study.folder / "registry.csv")
    counts.loc[(counts["code"] == "C56") & (counts["location"] == "LandB"), "cases"] += 5
    counts.to_csv(study.folder / "registry.csv", index=False)
    ran["rows"] = study.run()
    study.edit("weights.csv", "0.5,0.4,0.6", "0.7,0.6,0.8")
    ran["weight"] = study.run()
    study.edit("risks.csv", "2,1.5,2.5", "3,2.5,3.5")
    ran["relative risk"] = study.run()
    study.edit(study.library / "_results" / "summaries.py", "100_000", "1_000_000")
    ran["code"] = study.run()
    study.edit(study.library / "_settings" / "report.py", "\nclass ", "\n\nclass ")
    ran["settings of the report"] = study.run()
    return study, ran


def test_saving_the_inputs_again_reruns_nothing(history):
    assert history[1]["same content"] == set()


def test_a_new_cause_leaves_the_others_models_alone(history):
    lists = jobs("read_survival risk_status ledger settings")
    risks = jobs("factor_habit") | jobs("summarise_exposure", "habit")
    expected = jobs("keep_causes", "registry") | jobs(SELECT) | models_of("ovary") | lists | risks
    assert history[1]["new cause"] == expected


def test_one_causes_rows_refit_that_cause_alone(history):
    prepared = jobs(f"{READ} keep_causes", "registry") | jobs(f"{POOL} {SELECT}")
    expected = prepared | models_of("ovary") | jobs("checksums ledger settings")
    assert history[1]["rows"] == expected


def test_a_disability_weight_refits_no_model(history):
    assert history[1]["weight"] == jobs(FROM_YLDS, *BOTH) | jobs("checksums ledger settings")


def test_a_relative_risk_reruns_attribution_alone(history):
    expected = jobs("read_risk_source", "risks") | jobs("summarise_exposure", "habit")
    expected |= jobs("factor_habit") | jobs("attribute", *BOTH)
    assert history[1]["relative risk"] == expected | jobs("risk_status checksums ledger settings")


def test_a_change_in_the_library_reruns_the_rules_that_import_it(history):
    expected = jobs("summarise attribute", *BOTH) | jobs("summarise_exposure", "habit")
    # risk_status shares a module with attribute, and the ledger takes in its notices.
    assert history[1]["code"] == expected | jobs("risk_status ledger settings")


def test_the_code_of_the_reports_settings_reruns_no_analysis(history):
    assert history[1]["settings of the report"] <= jobs("settings")


def test_the_numbers_are_those_of_a_clean_run_on_one_core(history):
    study = history[0]
    study.run("--config", "output_dir=clean", cores=1)
    assert_equal_to(study.results, study.folder / "clean")


def test_every_file_in_work_is_open(history):
    files = [path for path in (history[0].results / "work").rglob("*") if path.is_file()]
    readers = {
        ".parquet": pd.read_parquet,
        ".nc": lambda path: [group.load().close() for group in xr.open_groups(path).values()],
        ".json": lambda path: json.loads(path.read_bytes()),
        "": lambda path: path.read_text(encoding="utf-8"),  # Snakemake's stamp of a folder.
        ".txt": lambda path: path.read_text(encoding="utf-8"),
    }
    assert {path.suffix for path in files} <= readers.keys()
    assert all(readers[path.suffix](path) is not None for path in files)


def test_codems_estimate_before_codcorrect_opens_alone(history):
    results = history[0].results
    model = xr.load_dataset(results / "work" / "mortality" / "codem" / "ovary.female.formula.nc")
    assert model["mean"].dims == ("location", "year", "sex", "age")
    assert (model["lower"] <= model["upper"]).all()
    factors = pd.read_parquet(results / "diagnostics" / "codcorrect.parquet")
    before = factors.query("cause == 'ovary'").set_index(["location", "year"])["deaths_before"]
    found = model["mean"].sum(["sex", "age"]).to_series()
    np.testing.assert_allclose(found, before.reindex(found.index), rtol=1e-4)


def test_codems_diagnostics_leave_with_it_and_come_back(history):
    study = history[0].copy(history[0].folder.with_name("other model"))
    study.run("--config", "mortality={model: stgpr}")
    assert not (study.results / "diagnostics" / "codem").exists()
    study.run()
    assert_equal_to(study.results, history[0].results)
