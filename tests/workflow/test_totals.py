"""The rules that add and split causes, run on made-up draws."""

import subprocess
import sys

import numpy as np
import pandas as pd
import xarray as xr
import yaml

from oncoburden._core.artefacts import write_record, write_table
from oncoburden._core.draws import DrawGrid, write_draws
from oncoburden._reference.causes import aetiologies, leukaemias, modelled_causes
from stats.small_world import places
from workflow import ROOT

ESTIMATED = ["liver", "lung", *leukaemias()]
SUMMED = ["deaths", "incidence", "prevalence", "ylds"]
RULES = ["add_causes", "list_causes", "read_aetiologies", "split_liver"]


def test_parents_are_the_sums_of_their_parts_in_every_draw(tmp_path):
    out, grid = tmp_path / "results", DrawGrid(("C0", "C1"), (2019,), 3)
    study = yaml.safe_load((ROOT / "config.yaml").read_bytes()) | {"causes": "all"}
    study["sources"]["liver"] = {"reader": "liver_aetiologies", "path": "liver.csv"}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    write_table(places(2).table, out / "work" / "locations.parquet", True)
    left_out = {cause: "no data" for cause in modelled_causes() if cause not in ESTIMATED}
    write_record({"left_out": left_out}, out / "work" / "left_out.json", True)
    (out / "work" / "accounts").mkdir()
    (out / "work" / "accounts" / "assess_causes.json").touch()
    (out / "simulated_inputs").mkdir()
    (out / "simulated_inputs" / "liver.csv").write_text(
        "location,cases,hepatitis_b,hepatitis_c,alcohol,nash,other\nGlobal,50,0.4,0.3,0.1,0.1,0.1"
    )
    random = np.random.default_rng(0)
    for measure, cause in pd.MultiIndex.from_product([SUMMED, ESTIMATED]):
        with write_draws(out / "draws" / measure / f"{cause}.nc", measure, grid, True) as file:
            file[:] = random.lognormal(size=grid.shape)

    parts = {"all_cancers_partial": ESTIMATED, "leukaemia": leukaemias(), "liver": aetiologies()}
    made = ["all_cancers_partial", "leukaemia", *aetiologies()]
    command = [sys.executable, "-m", "snakemake", "results/diagnostics/causes.parquet"]
    command += [f"results/draws/deaths/{cause}.nc" for cause in made]
    command += ["--snakefile", ROOT / "Snakefile", "--configfile", "study.yaml", "--cores", "2"]
    done = subprocess.run([*command, "--allowed-rules", *RULES], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()

    for measure in SUMMED:
        draws = {path.stem: xr.load_dataarray(path) for path in out.glob(f"draws/{measure}/*.nc")}
        for parent, members in parts.items():
            np.testing.assert_allclose(sum(draws[each] for each in members), draws[parent], 1e-6)
    listed = pd.read_parquet(out / "diagnostics" / "causes.parquet").query("left_out != ''")
    assert set(listed["cause"]) == {"all_cancers_partial"}
    assert set(listed["member"]) == set(left_out)
