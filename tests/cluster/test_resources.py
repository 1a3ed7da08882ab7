"""What each job asks for, and the forecast of a run."""

import re
import shutil
import subprocess
from collections import Counter
from types import SimpleNamespace

import pytest
import yaml
from oncoburden._running.plan import planned_jobs
from oncoburden._running.requests import local_rules, megabytes_to_request, minutes_to_request

from oncoburden._running import forecast
from oncoburden._running.costs import Job
from oncoburden._running.size import Size
from oncoburden._settings.load import load_study
from smallest_study import ROOT, SNAKEMAKE

FIT = Job("fit_codem", {"cause": "lung", "sex": "male"})


def size_of(name="config.yaml", **changes):
    return Size(load_study(yaml.safe_load((ROOT / name).read_bytes()) | changes, name))


@pytest.mark.parametrize("name", ["config.yaml", "examples/risks.yaml"])
def test_a_dry_run_has_the_planned_jobs_each_with_resources(tmp_path, name):
    shutil.copy(ROOT / name, tmp_path / "config.yaml")
    command = [*SNAKEMAKE, "--dry-run", "--cores", "2"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    jobs = {rule: int(count) for rule, count in re.findall(r"(?m)^(\w+) +(\d+)$", said)}
    planned = Counter(job.rule for job in planned_jobs(size_of(name)))
    assert jobs == planned | Counter(all=1, total=planned.total() + 1)
    assert re.search(r"time +about .* CPU.*\n +memory +up to .*\n +disk +about ", said)


def test_requests_grow_with_the_study_and_double_at_each_attempt():
    small, large = size_of(), size_of(simulate={"countries": 2040})
    # What this job took in benchmarks/scaling.py, in MB and minutes.
    for request, measured in ((megabytes_to_request, 1036), (minutes_to_request, 1.5)):
        first = request(FIT, small, 1)
        assert request(FIT, large, 1) > max(first, measured)
        assert [request(FIT, small, attempt) for attempt in (2, 3)] == [2 * first, 4 * first]


def test_a_step_leaves_the_submitting_machine_when_it_grows():
    assert {"deaths", "ledger"} <= local_rules(size_of())
    assert "fit_codem" not in local_rules(size_of())
    assert "deaths" not in local_rules(size_of(simulate={"countries": 2040}))


def test_kept_draws_take_160_bytes_for_each_location_year_and_draw():
    files = 6 * 4
    assert forecast.disk_of(size_of(), 2).draws == pytest.approx(files * 160e-6 * 36 * 30 * 500)
    assert forecast.disk_of(size_of(results={"keep_draws": []}), 2).draws == 0


@pytest.mark.parametrize(("free", "is_warned"), [(1e9, True), (1e11, False)])
def test_a_disk_that_will_not_do_is_named_beforehand(tmp_path, monkeypatch, free, is_warned):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=free))
    warnings = forecast.disk_warnings(size_of(output_dir=str(tmp_path)), 2)
    assert any("keep_draws" in warning for warning in warnings) == is_warned
