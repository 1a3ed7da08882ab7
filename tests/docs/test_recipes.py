"""The manual's recipes for a new step and a new risk are followed to the letter, and then run."""

import re

import pandas as pd
import pytest

from observed.small_nation import source
from reruns.tiny_study import tiny_study
from smallest_study import ROOT

MANUAL = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
SHARE = 0.25


def additions(heading):
    """Each block of code in a section, with the file that was last named in full before it."""
    section = MANUAL.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    for before, code in re.findall(r"(.*?)```\w+\n(.*?)```", section, re.DOTALL):
        yield re.findall(r"`((?:rules|scripts)/[\w/.]+)`", before)[-1], code


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = tiny_study(tmp_path_factory.mktemp("recipes"))
    for name, code in (*additions("Adding a step"), *additions("Adding a risk")):
        path = study.workflow / name
        if code.startswith(" "):
            study.edit(path, "    mediation: tuple", f"{code}    mediation: tuple")
        else:
            with path.open("a", encoding="utf-8") as file:
                file.write(code)
    deaths = source("cases.csv", "deaths", person_years="population")
    study.configure(sources={"deaths": deaths}, risk={"incense": SHARE})
    study.run()
    return study


def test_the_new_step_is_run_and_published(study):
    found = pd.read_parquet(study.results / "diagnostics" / "population.parquet")
    given = pd.read_csv(study.folder / "cases.csv").query("code == 'C32'")
    expected = given.groupby("year")["population"].sum().to_dict()
    assert found.set_index("year")["population"].to_dict() == pytest.approx(expected)


def test_the_new_risk_is_attributed(study):
    rows = pd.read_parquet(study.results / "attributable").query("metric == 'percent'")
    assert set(rows["risk"]) == {"incense", "other_environmental", "environmental", "all_risks"}
    assert rows["val"].to_numpy() == pytest.approx(100 * SHARE, rel=1e-5)
    assert rows["caveats"].str.contains("stand-in").all()
