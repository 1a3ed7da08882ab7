"""One study is edited again and again. Each edit reruns exactly the jobs that it should."""

import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import xarray as xr
import yaml

from reruns.small_study import settings, write_inputs
from workflow import ROOT

BOTH = ("cervix", "ovary")
READ = "read_source recalculate_subtotals map_causes split_age_sex split_causes redistribute"
POOL = "reference_rates rate_registration regression_weights"
SELECT = "select_for_mir select_for_mortality assess_causes digest_data"
MODELS = "clean_mir_pairs model_mir mortality_points reduce_noise"
FROM_YLDS = "prevalence dalys summarise attribute"


def jobs(rules, *wildcards):
    return {f"{rule} {each}".strip() for rule in rules.split() for each in wildcards or [""]}


def models_of(cause):
    """And all that CoDCorrect couples to them."""
    coupled = jobs("model_remainder", "female") | jobs("codcorrect survival")
    coupled |= jobs(f"deaths incidence ylls {FROM_YLDS}", *BOTH)
    return jobs(MODELS, cause) | jobs("fit_codem", f"{cause} female") | coupled


class Study:
    """It runs a copy of the workflow, whose code can be edited."""

    def __init__(self, folder):
        self.folder, self.library = folder, folder / "workflow" / "scripts" / "oncoburden"
        for name in ("rules", "scripts", "envs"):
            shutil.copytree(ROOT / name, folder / "workflow" / name)
        shutil.copy(ROOT / "Snakefile", folder / "workflow")
        write_inputs(folder)

    def select(self, *causes):
        (self.folder / "config.yaml").write_text(yaml.safe_dump(settings(*causes)))

    def run(self, *arguments, cores=2):
        """The jobs that ran, or would."""
        command = [sys.executable, "-m", "snakemake", "--snakefile", "workflow/Snakefile"]
        command += ["--configfile", "config.yaml", "--cores", str(cores)]
        before = self.logs()
        done = subprocess.run(
            [*command, *arguments], cwd=self.folder, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        self.said = done.stdout + done.stderr
        return {job for job, date in self.logs().items() if before.get(job) != date}

    def logs(self):
        logs = self.folder / "results" / "logs"
        return {
            re.sub(
                "[/.]", " ", str(path.relative_to(logs).with_suffix(""))
            ): path.stat().st_mtime_ns
            for path in logs.rglob("*.log")
        }

    def edit(self, path, old, new):
        """The file keeps its date, as one does that is restored or unzipped."""
        path = self.folder / path
        dates, text = path.stat(), path.read_text()
        assert old in text
        path.write_text(text.replace(old, new))
        os.utime(path, ns=(dates.st_atime_ns, dates.st_mtime_ns))


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """The study after all the edits, and the jobs that each one reran.

    It starts among the results of the first release, none of which may survive.
    """
    study, ran = Study(tmp_path_factory.mktemp("edits")), {}
    shutil.copytree(ROOT / "tests/compatibility/version_1/output", study.folder / "results")
    study.select("cervix")
    study.run()
    for path in study.folder.glob("*.csv"):
        path.write_bytes(path.read_bytes())
    ran["same content"] = study.run()
    study.select(*BOTH)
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
    return study, ran


def test_saving_the_inputs_again_reruns_nothing(history):
    assert history[1]["same content"] == set()


def test_a_new_cause_leaves_the_others_models_alone(history):
    lists = jobs("read_survival risk_status remove_stale remove_stale_risks ledger settings")
    risks = jobs("risk_factor summarise_exposure", "habit")
    expected = jobs("keep_causes", "registry") | jobs(SELECT) | models_of("ovary") | lists | risks
    assert history[1]["new cause"] == expected


def test_one_causes_rows_refit_that_cause_alone(history):
    prepared = jobs(f"{READ} keep_causes", "registry") | jobs(f"{POOL} {SELECT}")
    expected = prepared | models_of("ovary") | jobs("checksums ledger settings")
    assert history[1]["rows"] == expected


def test_a_disability_weight_refits_no_model(history):
    assert history[1]["weight"] == jobs(FROM_YLDS, *BOTH) | jobs("checksums ledger settings")


def test_a_relative_risk_reruns_attribution_alone(history):
    expected = jobs("risk_factor summarise_exposure", "habit") | jobs("attribute", *BOTH)
    assert history[1]["relative risk"] == expected | jobs("risk_status checksums ledger settings")


def test_a_change_in_the_library_reruns_the_rules_that_import_it(history):
    expected = jobs("summarise attribute", *BOTH) | jobs("summarise_exposure", "habit")
    # risk_status shares a module with attribute, and the ledger takes in its notices.
    assert history[1]["code"] == expected | jobs("risk_status ledger settings")


def test_the_numbers_are_those_of_a_clean_run_on_one_core(history):
    study = history[0]
    study.run("--config", "output_dir=clean", cores=1)
    edited, clean = study.folder / "results", study.folder / "clean"
    names = [
        {
            path.relative_to(folder)
            for kind in ("parquet", "nc")
            for path in folder.rglob(f"*.{kind}")
        }
        for folder in (edited, clean)
    ]
    assert names[0] == names[1]
    assert {"estimates", "attributable", "draws"} < {name.parts[0] for name in names[0]}
    for name in names[0]:
        if name.suffix == ".nc":
            xr.testing.assert_identical(
                xr.load_dataset(edited / name), xr.load_dataset(clean / name)
            )
        else:
            tables = pd.read_parquet(edited / name), pd.read_parquet(clean / name)
            pd.testing.assert_frame_equal(*tables, check_exact=True, obj=str(name))


def test_results_that_snakemake_has_no_record_of_are_not_trusted(history):
    study = history[0]
    shutil.rmtree(study.folder / ".snakemake")
    study.run("--dry-run", "--until", "fit_codem")
    assert re.search(r"^fit_codem +2$", study.said, re.MULTILINE)
