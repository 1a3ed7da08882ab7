"""Ordinary accidents that once left old numbers in place, or lost good ones."""

import json
import os
import shutil
import signal
import sys
import time

import pandas as pd
import pytest
import xarray as xr

from reruns.editable import is_one_finished_run, jobs, published
from smallest_study import ONCOBURDEN, finish

FROM_DRAWS = jobs("observed_draws summarise", "lung") | jobs("settings")
ROW = "Ruritania,2019,male,60-64,16000,C33-C34,"


def cases_in(results, cause="lung"):
    total = "location == 'Ruritania' and metric == 'number' and age == 'all' and sex == 'both'"
    return pd.read_parquet(results / "estimates" / f"cause={cause}").query(total)["val"].sum()


def counted(study, code="C33-C34"):
    return pd.read_csv(study.folder / "cases.csv").query(f"code == '{code}'")["count"].sum()


def shift_dates(folder, hours):
    for path in folder.rglob("*"):
        os.utime(path, (time.time() + 3600 * hours,) * 2)


def test_a_copy_with_other_dates_a_new_version_and_no_metadata_reruns_nothing(study):
    shift_dates(study.results, hours=-9)
    shutil.rmtree(study.folder / ".snakemake")
    study.edit(study.library / "__init__.py", '__version__ = "', '__version__ = "9')
    before = published(study.results)
    assert study.run() == set()
    assert published(study.results) == before


def test_an_edit_counts_although_the_results_are_dated_ahead(study):
    shift_dates(study.folder, hours=9)
    before = counted(study)
    study.edit("cases.csv", ROW, f"{ROW}50")
    study.run()
    assert counted(study) > before + 400
    assert cases_in(study.results) == pytest.approx(counted(study))


def test_swapped_values_are_a_change_without_snakemakes_metadata_too(study):
    shutil.rmtree(study.folder / ".snakemake" / "metadata")
    assert study.run("--config", "draws=30", "seed=20") == FROM_DRAWS
    assert xr.load_dataarray(study.results / "draws/incidence/lung.nc").sizes["draw"] == 30
    assert json.loads((study.results / "settings.json").read_bytes())["settings"]["seed"] == 20


def test_a_failed_run_leaves_the_last_results_whole(study):
    before = published(study.results)
    study.run("--config", "causes=[liver]", status=1)
    assert "liver: no count" in study.said
    assert published(study.results) == before


def test_what_has_left_the_study_leaves_the_folder_and_a_users_files_stay(study):
    mine = study.results / "draws" / "incidence" / "mine.nc"
    shutil.copy(mine.with_stem("lung"), mine)
    notes = ["sources/paper.pdf", "results/table.parquet", "records/mine.json", "model.formula"]
    for name in notes:
        (study.results / "work" / name).write_text("Mine")
    study.run("--no-hooks", "--config", "causes=[larynx]", "results={keep_draws: []}")
    assert all((study.results / "work" / name).exists() for name in notes)
    assert [path for path in study.results.rglob("*") if "lung" in path.name] == [
        path for path in study.results.rglob("lung.*") if path.suffix in (".log", ".tsv")
    ]
    assert list(study.results.glob("draws/*/*")) == [mine]
    assert cases_in(study.results, "larynx") == pytest.approx(counted(study, "C32"))


def test_the_report_follows_the_study_and_leaves_no_picture_in_work(study):
    study.configure(report={"title": "First"})
    study.run()
    assert not [path for path in (study.results / "work").rglob("*") if path.suffix == ".png"]
    assert study.run() == set()
    study.configure(report={"title": "Second"})
    (study.results / "report" / "methods.md").write_text("My own words")
    assert study.run() == jobs("report_page settings")
    (saved,) = study.results.glob("work/edited/*/report/methods.md")
    assert saved.read_text() == "My own words"
    assert str(saved.relative_to(study.folder)) in study.said
    assert "Second" in (study.results / "report" / "index.html").read_text(encoding="utf-8")
    assert is_one_finished_run(study.results)
    study.run("--config", "report=false")
    assert not (study.results / "report").exists()


def test_a_deleted_result_comes_back_and_a_damaged_one_is_made_again(study):
    before = published(study.results)
    shutil.rmtree(study.results / "estimates")
    assert study.run() == set()
    (study.results / "estimates" / "cause=lung" / "part-0.parquet").write_bytes(b"damaged")
    assert study.run() == jobs("summarise", "lung") | jobs("settings")
    assert published(study.results) == before


def test_a_file_as_the_target_is_never_published_beside_results_of_other_settings(study):
    before, draws = published(study.results), "results/draws/incidence/lung.nc"
    study.configure(draws=25)
    assert study.run("--until", "observed_draws") == jobs("observed_draws", "lung")
    assert published(study.results) == before

    assert study.run("--", draws) == set()
    assert xr.load_dataarray(study.folder / draws).sizes["draw"] == 25
    assert not {"settings.json", "estimates/cause=lung/part-0.parquet"} & {
        *published(study.results)
    }
    assert published(study.results) | published(study.results / "work" / "withdrawn") == before

    study.run(draws, "--config", "draws=26")
    assert published(study.results) | published(study.results / "work" / "withdrawn") == before

    assert study.run() == FROM_DRAWS
    assert is_one_finished_run(study.results)
    assert not (study.results / "work" / "withdrawn").exists()


def test_settings_json_never_vouches_for_rules_that_were_not_allowed_to_run(study):
    before = published(study.results)
    study.configure(draws=25)
    study.run("results/settings.json", "--allowed-rules", "summarise", "settings")
    assert "Warning: observed_draws/lung has another value of `draws`" in study.said
    assert published(study.results) == before


def test_an_input_that_is_edited_during_a_run_stops_its_publication(study):
    before = published(study.results)
    process = study.running(lambda begun: "observed_draws lung" in begun, "--config", "draws=25")
    study.edit("cases.csv", ROW, f"{ROW}50")
    said = process.communicate()[0]
    assert process.returncode == 1
    assert "nothing was published, because cases.csv has changed, so run again." in said
    assert published(study.results) == before


def test_a_second_run_and_ctrl_c_each_get_one_sentence(study):
    before = published(study.results)
    study.command = lambda *arguments: [*ONCOBURDEN, "--cores", "1", *arguments]
    process = study.running(lambda begun: begun, "--forceall")
    assert finish(ONCOBURDEN, study.folder, status=1).startswith(
        f"Error: another run is writing to results (process {process.pid} "
    )
    os.killpg(process.pid, signal.SIGINT)
    assert [line for line in process.communicate()[0].splitlines() if "] " not in line] == [
        "The run was stopped, and goes on from its finished steps when you run it again."
    ]
    assert published(study.results) == before


def test_ctrl_c_that_meets_a_job_before_our_code_shows_no_traceback(study):
    first_import = study.workflow / "scripts" / "steps" / "_job.py"
    waits = "import pathlib, time\npathlib.Path('waiting').touch()\ntime.sleep(60)\n"
    first_import.write_text(waits + first_import.read_text())
    command = "import sys; sys.path.insert(0, 'workflow/scripts'); import oncoburden.__main__"
    study.command = lambda: [sys.executable, "-c", command, "run", "--cores", "1", "--forceall"]
    process = study.running(lambda _: (study.folder / "waiting").exists())
    os.killpg(process.pid, signal.SIGINT)
    said = process.communicate()[0]
    assert "The run was stopped" in said
    assert "Traceback" not in said


def test_snakemake_can_delete_all_results(study):
    study.run("--delete-all-output")
    assert published(study.results) == {}


def test_a_script_runs_alone_from_its_jobs_record(study):
    table = study.results / "work" / "results" / "estimates" / "cause=lung" / "part-0.parquet"
    before = table.read_bytes()
    table.unlink()
    script = [sys.executable, "workflow/scripts/steps/summarise.py"]
    assert "work/records" in finish(script, study.folder, status=1)
    finish([*script, "results/work/records/summarise/lung.json"], study.folder)
    assert table.read_bytes() == before


def test_a_snakemake_that_never_asks_which_jobs_are_due_is_refused(study):
    study.edit(study.library / "_running" / "engine.py", "def update_needrun", "def renamed")
    before = published(study.results)
    study.run("--until", "locations", "--forcerun", "locations", status=1)
    assert "does not let oncoburden choose the jobs" in study.said
    assert published(study.results) == before
