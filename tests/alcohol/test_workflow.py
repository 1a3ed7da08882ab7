import subprocess
import sys
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
import yaml
from pyarrow.parquet import read_schema

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS, SEXES
from oncoburden._settings.load import load_study

SOURCES = {
    "locations": {"reader": "locations", "path": "locations.csv"},
    "population": {"reader": "population", "path": "population.csv"},
    "drinking": {"reader": "survey_table", "path": "drinking.csv"},
    "cases": {"reader": "globocan", "path": "cases.csv"},
}
STUDY = {"causes": [], "draws": 10, "sources": SOURCES, "data_dir": "."}
STUDY |= {"alcohol_cases": {"cases": "table", "year": 2020}}


def test_a_table_of_cases_needs_no_model(tmp_path):
    def write(file, **columns):
        table = pd.DataFrame(product(*columns.values()), columns=list(columns))
        table.assign(location="FRA").to_csv(tmp_path / f"{file}.csv", index=False)

    write("locations", name=["France"], region=["West"], super_region=["North"])
    write("population", year=[2010, 2020], sex=SEXES, age=AGE_LABELS, population=[1e6])
    indicators = ["current_drinking", "litres_per_adult"]
    write("drinking", indicator=indicators, year=[2010], sex=SEXES, age=["15+"], value=[0.9])
    write("cases", site=["Larynx"], sex=SEXES, age=AGE_LABELS, cases=[100])
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(STUDY))
    snakefile = Path(__file__).parents[2] / "Snakefile"
    command = ["-m", "snakemake", "-s", snakefile, "--cores", "1", "--configfile", "study.yaml"]
    done = subprocess.run([sys.executable, *command], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    results = pd.read_parquet(tmp_path / "results" / "alcohol_cases.parquet")
    assert list(results) == ["site", "location", "sex", "level", "metric", "val", "lower", "upper"]
    assert set(results["location"]) == {"Global", "Western Europe", "FRA"}
    assert set(results.dropna()["site"]) == {"larynx"}
    total = results.query("site == 'larynx' and sex == 'both' and level == 'all'")
    cases, paf = total["val"].iloc[:2]
    assert paf == pytest.approx(100 * cases / 4000)
    notices = pd.read_parquet(tmp_path / "results" / "notices.parquet")
    assert notices.query("subject == 'larynx'")["message"].str.contains("unverified").any()
    notes = pd.read_csv(tmp_path / "results" / "alcohol_cases.csv").query("site == 'larynx'")[
        "note"
    ]
    assert set(notes) == {"stand-in exposure; unverified risk"}
    page = (tmp_path / "results" / "report" / "index.html").read_text(encoding="utf-8")
    assert f"<strong>{cases:.3g}</strong>" in page
    assert "Unverified relative risks" in page
    marks = read_schema(tmp_path / "results" / "alcohol_cases_sensitivity.parquet").metadata
    assert any(b"stand_in_former_risks" in key + value for key, value in marks.items())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"alcohol_cases": None}, "causes: give at least one"),
        ({"alcohol_cases": {"cases": "incidence"}}, "no other choice reads one"),
        ({"alcohol_cases": {"cases": "table", "registries": "cases"}}, "no source with reader ci5"),
    ],
)
def test_impossible_settings_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        load_study(STUDY | change, "study.yaml")
