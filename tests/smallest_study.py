"""The study with the fewest jobs: one invented place's registered cases of lung cancer."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pandas as pd
import xarray as xr
import yaml

from observed.small_nation import counts, people, source

ROOT = Path(__file__).parents[1]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
SNAKEMAKE += ["--configfile", "config.yaml"]
ONCOBURDEN = [sys.executable, "-m", "oncoburden", "run"]


def write_study(folder):
    """Returns the number of cases."""
    population = people(["Ruritania"], range(2010, 2020))
    cases = counts(population, 0.004, seed=1).query("code == 'C33-C34'")
    folder.mkdir(parents=True, exist_ok=True)
    cases.to_csv(folder / "cases.csv", index=False)
    study = {"mode": "observed", "data_dir": ".", "report": False, "causes": ["lung"]}
    study |= {"years": [2010, 2019], "draws": 2000, "locations": ["Ruritania"]}
    study["sources"] = {"cases": source("cases.csv", "cases", person_years="population")}
    (folder / "config.yaml").write_text(yaml.safe_dump(study))
    return cases["count"].sum()


def start(command, folder, **options):
    """In a process group of its own, with both streams as one."""
    paths = [str(ROOT / "scripts"), os.getenv("PYTHONPATH")]
    return subprocess.Popen(
        command,
        cwd=folder,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # A shell's background job ignores Ctrl-C, and would pass that on.
        **{"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)} | options,
    )


def finish(command, folder, status=0, **options):
    process = start(command, folder, **options)
    said = process.communicate()[0]
    assert process.returncode == status, said
    return said


def stop(process, how):
    """Signal a run's whole group. Snakemake deadlocks if SIGTERM comes while it chooses jobs."""
    for sent in (how, signal.SIGKILL):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, sent)
        with suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=20)[0]
    raise TimeoutError


def published(output_dir):
    """Every table and file of draws, by its path."""
    paths = [*output_dir.rglob("*.parquet"), *output_dir.rglob("*.nc")]
    names = [path.relative_to(output_dir) for path in sorted(paths)]
    return {name: output_dir / name for name in names if name.parts[0] != "work"}


def assert_same_numbers(output_dir, expected_dir):
    found, expected = published(output_dir), published(expected_dir)
    assert list(found) == list(expected)
    assert any(name.parts[0] == "estimates" for name in found)
    for name, path in found.items():
        if path.suffix == ".nc":
            xr.testing.assert_identical(xr.load_dataset(path), xr.load_dataset(expected[name]))
        else:
            tables = pd.read_parquet(path), pd.read_parquet(expected[name])
            pd.testing.assert_frame_equal(*tables, check_exact=True, obj=str(name))
