"""Every release must open these results, and accept their configuration.

The first release made them from the invented inputs of reruns/small_study.py. Never remake them.
"""

import json
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
import yaml

from oncoburden._core.artefacts import read_table
from oncoburden._core.draws import read_draws
from oncoburden._settings.load import load_study
from oncoburden.cli import main

SAMPLE = Path(__file__).parent / "version_1"
OUTPUT = SAMPLE / "output"
ROWS = {"estimates": 14_280, "changes": 4_172, "ratios": 168, "sequelae": 1_920}
ROWS |= {"attributable": 32_424, "exposure": 376}
ROWS |= {"risks.parquet": 6, "ledger.parquet": 21, "notices.parquet": 37}
TOTALS_OF_2019 = {"deaths": 11_170.65, "incidence": 20_492.86, "dalys": 320_012.0}


@pytest.mark.parametrize(("name", "rows"), ROWS.items())
def test_each_table_opens_whole(name, rows):
    path = OUTPUT / name
    assert len(pd.read_parquet(path)) == rows
    assert sum(len(read_table(file)) for file in [*path.rglob("*.parquet")] or [path]) == rows


def test_the_diagnostics_open():
    files = list((OUTPUT / "diagnostics").rglob("*.parquet"))
    assert len(files) == 7
    assert all(len(read_table(file)) == len(pd.read_parquet(file)) > 0 for file in files)


@pytest.mark.parametrize(("measure", "total"), TOTALS_OF_2019.items())
def test_the_draws_hold_what_was_published(measure, total):
    path = OUTPUT / "draws" / measure / "cervix.nc"
    assert xr.load_dataarray(path).sel(year=2019).mean("draw").sum() == pytest.approx(total)
    with read_draws(path) as file:
        assert file[:][:, 1].mean(axis=-1).sum() == pytest.approx(total)


def test_the_configuration_means_what_it_meant():
    def as_recorded(now, then):
        """Later releases may add settings."""
        if not (isinstance(now, dict) and isinstance(then, dict)):
            return now
        return {key: as_recorded(now[key], then[key]) for key in then}

    recorded = json.loads((OUTPUT / "settings.json").read_bytes())["settings"]
    study = load_study(yaml.safe_load((SAMPLE / "config.yaml").read_bytes()), "config.yaml")
    assert as_recorded(study.model_dump(mode="json"), recorded) == recorded


def test_the_command_compares_them(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["compare", str(OUTPUT), str(OUTPUT)])
    assert stop.value.code == 0
    assert f"{ROWS['estimates'] + ROWS['attributable']:,}" in capsys.readouterr().out
