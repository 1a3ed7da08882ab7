"""What ten times the locations, or ten times the draws, cost. The data are simulated.

Each study is the whole workflow for larynx cancer, with smoking, alcohol and the report.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from finished_run import markdown
from simulated_truth import study as simulated_study
from usage import finished_jobs
from workflow import run_workflow

SIZES = {"base": (204, 1_000), "locations": (2_040, 1_000), "draws": (204, 10_000)}
_LEAST_SHARE = 0.02


def study(countries: int, draws: int, years: int) -> dict[str, Any]:
    whole = simulated_study(1, draws, "codem")
    return whole | {
        "causes": ["larynx"],
        "years": [2020 - years, 2019],
        "prepare": {"first_year": 1990},
        "simulate": {"seed": 1, "countries": countries},
        "risk": {name: whole["risk"][name] for name in ("smoking", "alcohol")},
        "report": True,
    }


def measured(size: str, years: int, cores: int, keep: Path | None) -> pd.DataFrame:
    with TemporaryDirectory() as name:
        folder = keep.resolve() / size if keep else Path(name)
        run_workflow(study(*SIZES[size], years), folder, cores=cores)
        jobs = finished_jobs(folder)
    jobs = jobs[~jobs["rule"].str.startswith("simulate")]
    return jobs.groupby("rule").agg({"seconds": "sum", "memory": "max"})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=5, help="to estimate; the models have all 30")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the studies")
    given = parser.parse_args()
    runs = {size: measured(size, **vars(given)) for size in SIZES}
    base, rows = runs["base"]["seconds"], {}
    for size, rules in runs.items():
        seconds, memory = rules["seconds"], rules["memory"]
        growth = (seconds / base)[seconds >= _LEAST_SHARE * seconds.sum()]
        steepest = f"`{growth.idxmax()}`, {growth.max():.1f} ×"
        rows["{:,} × {:,}".format(*SIZES[size])] = {
            "CPU seconds": f"{seconds.sum():,.0f}",
            "÷ the first": f"{seconds.sum() / base.sum():.1f}",
            "Steepest rule": steepest * (size != "base"),
            "Largest job": f"`{memory.idxmax()}`, {memory.max() / 1000:.1f} GB",
        }
    print(markdown(pd.DataFrame(rows).T.rename_axis("Locations × draws")))


if __name__ == "__main__":
    main()
