"""What each job asks for, and the forecast of a run."""

import re
import shutil
from types import SimpleNamespace

import pytest
import yaml

from oncoburden._cli.check.together import planned_jobs
from oncoburden._running.costs import light, needs
from oncoburden._running.forecast import disk_warnings
from oncoburden._settings.load import load_study
from smallest_study import ROOT, SNAKEMAKE, finish

DEFAULT = yaml.safe_load((ROOT / "config.yaml").read_bytes())
CODEM = r"CODEm: lung, male\n +threads=1, mem_mb=(\d+), runtime=(\d+)"


def dry_run(folder, config, *arguments):
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    return finish([*SNAKEMAKE, "--dry-run", "--cores", "2", *arguments], folder)


def costs_of(config):
    with planned_jobs(config, load_study(config, "")) as planned:
        return [each.cost for each in planned]


@pytest.fixture(scope="module")
def costs():
    return costs_of(DEFAULT)


def test_a_dry_run_prints_every_jobs_request_and_a_forecast(tmp_path):
    said = dry_run(tmp_path, yaml.safe_load((ROOT / "examples" / "risks.yaml").read_bytes()))
    total = int(re.search(r"(?m)^total +(\d+)$", said)[1])
    assert len(re.findall(r"threads=1, mem_mb=\d+, runtime=\d+", said)) == total - 1 > 100
    assert re.search(r"time +about .* CPU.*\n +memory +up to .*\n +disk +about ", said)


def test_requests_grow_with_the_study_and_give_way_to_a_users_own(tmp_path):
    own = ["--set-resources", "ledger:mem_mb=1234", "summarise:runtime=77"]
    said = dry_run(tmp_path, DEFAULT | {"simulate": {"countries": 2040}}, *own)
    memory, minutes = map(int, re.search(CODEM, said).groups())
    # What this job took in benchmarks/scaling.py.
    assert memory > 1036
    assert minutes > 1.5
    assert re.search(r"the ledger\n.*mem_mb=1234,", said)
    assert re.search(r"Summarising lung\n.*runtime=77", said)


@pytest.mark.parametrize("resource", ["mem_mb", "runtime"])
def test_a_request_doubles_at_each_attempt(resource):
    request = needs(seconds=100, memory=1000)[resource]
    assert [request({}, attempt) / request({}, 1) for attempt in (2, 3)] == [2, 4]


def test_a_step_leaves_the_submitting_machine_when_it_grows():
    assert "is_light" in light(seconds=5, memory=500)
    assert "is_light" not in light(seconds=50, memory=500) | light(seconds=5, memory=5000)


def test_kept_draws_take_160_bytes_for_each_location_year_and_draw(costs):
    expected = 6 * 4 * 160e-6 * 36 * 30 * 500
    assert sum(cost["draws_mb"] for cost in costs) == pytest.approx(expected, rel=0.01)
    none_kept = costs_of(DEFAULT | {"results": {"keep_draws": []}})
    assert not any(cost["draws_mb"] for cost in none_kept)


@pytest.mark.parametrize(("free", "is_warned"), [(1e9, True), (1e11, False)])
def test_a_disk_that_will_not_do_is_named_beforehand(costs, tmp_path, monkeypatch, free, is_warned):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=free))
    assert any("keep_draws" in line for line in disk_warnings(costs, 2, tmp_path)) == is_warned
