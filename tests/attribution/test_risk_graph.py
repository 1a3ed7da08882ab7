"""Where the rules of risks sit in the workflow."""

import re
import subprocess
import sys
from pathlib import Path

import yaml

from oncoburden._settings.load import load_study

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "risks.yaml"


def test_risks_feed_both_the_mortality_models_and_attribution(tmp_path):
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--rulegraph"]
    done = subprocess.run(
        [*command, "--configfile", EXAMPLE], cwd=tmp_path, capture_output=True, text=True
    )
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', done.stdout))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", done.stdout)}
    assert edges >= {
        ("factor_radon", "sev_covariates"),
        ("sev_covariates", "model_covariates"),
        ("factor_betel", "attribute"),
        ("prevalence", "attribute"),
        ("risk_status", "ledger"),
    }, done.stderr


def test_the_command_line_can_turn_risks_off():
    assert load_study({**yaml.safe_load(EXAMPLE.read_bytes()), "risk": "false"}, "").risk is None
