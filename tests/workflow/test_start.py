"""What a user meets before any job runs."""

import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from oncoburden._core.errors import InputError
from oncoburden._core.yaml_files import refuse_repeated_keys
from oncoburden._settings.load import load_study
from oncoburden._settings.manual import manual

ROOT = Path(__file__).parents[2]
DEFAULT = yaml.safe_load((ROOT / "config.yaml").read_bytes())
THIRTEEN = {f"x{number}": {"level": 1, "direction": 1} for number in range(13)}


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_whole_graph_shows_before_anything_has_run(tmp_path):
    graph = snakemake(tmp_path, "--dag").stdout
    for rule in (
        "simulate",
        "read_source",
        "redistribute",
        "fit_codem",
        "summarise",
        "report_page",
    ):
        assert f'label = "{rule}' in graph
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["--config", "drawz=5"], "drawz: unknown setting"),
        (["--configfile", ROOT / "examples" / "public.yaml"], "who_portal_lung.csv.gz"),
    ],
)
def test_a_mistake_stops_the_run_without_a_traceback(tmp_path, arguments, named):
    done = snakemake(tmp_path, "--dry-run", *arguments)
    assert done.returncode == 1
    assert named in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"draws": 0}, "draws: .* but found 0"),
        ({"causes": ["lungs"]}, 'cause "lungs" has no model. Did you mean lung'),
        ({"causes": []}, "causes: "),
        ({"years": [2019, 1990]}, "2019 is after 1990"),
        ({"mortality": {"model": "best"}}, "mortality.model: .* but found 'best'"),
        ({"mortality": {"codem": {"covariates": {"lung": THIRTEEN}}}}, "at most 12 covariates"),
        ({"prepare": {"first_year": 2000}}, "must not be after 1990"),
        ({"data_dir": "mine"}, "either data_dir.* or simulate"),
        ({"exclude": [{"location": "XAG"}]}, "exclude.0.reason: missing"),
        ({"exclude": [{"reason": "all of it"}]}, "give at least one of"),
        ({"exclude": [{"source": "whoo", "reason": "odd"}]}, 'source "whoo" is not one of'),
        ({"exclude": [{"age": "42-47", "reason": "odd"}]}, "whole five-year groups"),
        ({"sources": {"who": DEFAULT["sources"]["who"]}}, "none supplies population"),
    ],
)
def test_a_bad_setting_is_named(change, message):
    with pytest.raises(InputError, match=message):
        load_study({**DEFAULT, **change}, "config.yaml")


def test_a_repeated_key_is_refused_and_not_lost(tmp_path):
    path = tmp_path / "study.yaml"
    path.write_text("sources:\n  who: {path: a}\n  who: {path: b}\n")
    with pytest.raises(InputError, match='line 3: "who" is already given in line 2'):
        refuse_repeated_keys(path)
    refuse_repeated_keys(ROOT / "examples" / "public.yaml")


def test_the_page_on_configuration_is_current():
    assert (ROOT / "docs" / "configuration.md").read_text() == manual(), "run `make docs`"
