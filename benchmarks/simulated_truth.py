"""Bias and interval coverage of every measure and risk, in simulated worlds with a known truth."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from finished_run import markdown
from oncoburden._simulate.cancers import CANCERS
from truth_cells import cells_of
from workflow import ROOT, run_workflow

SEEDS = (11, 12, 13)
"""No model was developed on these worlds. Develop on 1 to 10, so that this stays so."""
DRAWS = 200


def study(seed: int, draws: int, model: str) -> dict[str, Any]:
    """The default study, with the risks of examples/risks.yaml."""
    default, risks = (
        yaml.safe_load((ROOT / name).read_bytes()) for name in ("config.yaml", "examples/risks.yaml")
    )
    return risks | {
        "draws": draws,
        "simulate": {"seed": seed},
        "mortality": {"model": model},
        "sources": risks["sources"] | default["sources"],
        # As covariates, the risks would make every change to them refit the mortality models.
        "risk": risks["risk"] | {"covariates": False},
        "results": {"keep_draws": []},
        "report": {"enabled": False},
    }


def compared(
    folder: Path, draws: int, cores: int, seeds: Sequence[int] = SEEDS, model: str = "codem"
) -> pd.DataFrame:
    """The cells of all worlds, whose studies are brought up to date in `folder`."""
    tables = ("estimates", "attributable")
    targets = [f"{table}/cause={cause}/part-0.parquet" for table in tables for cause in CANCERS]
    worlds = []
    for seed in seeds:
        results = folder.resolve() / f"{model}_{seed}"
        run_workflow(study(seed, draws, model), results, *targets, cores=cores)
        worlds.append(cells_of(results, seed))
    return pd.concat(worlds, ignore_index=True)


def scores(cells: pd.DataFrame, *keys: str) -> pd.DataFrame:
    cells = cells.assign(difference=(cells["val"] / cells["true"] - 1).abs())
    groups = cells.groupby(list(keys), observed=True)
    return pd.DataFrame(
        {
            "n": groups.size(),
            "ratio": groups["val"].sum() / groups["true"].sum(),
            "median_difference": 100 * groups["difference"].median(),
            "coverage": 100 * groups["covered"].mean(),
        }
    )


def by_places(cells: pd.DataFrame) -> pd.DataFrame:
    """Over countries, years, sexes and cancers, for all ages together."""
    totals = cells[cells["is_total"]]
    split = totals[totals["comparison"].isin(totals["comparison"][~totals["has_data"]].unique())]
    places = split["has_data"].map({True: "with data", False: "without data"})
    both = pd.concat([totals.assign(places="all"), split.assign(places=places)])
    return scores(both, "comparison", "places").reset_index()


def rows(folder: Path, draws: int | None = None, cores: int = 1) -> pd.DataFrame:
    """This benchmark's part of the table of validate.py."""
    return by_places(compared(folder, draws or DRAWS, cores)).astype({"comparison": "str"})


def coverage_in_detail(cells: pd.DataFrame) -> pd.DataFrame:
    totals = cells[cells["is_total"]]
    by_age = scores(cells[~cells["is_total"]], "comparison")["coverage"].rename("five-year ages")
    parts = [scores(totals, "comparison", key)["coverage"].unstack() for key in ("world", "cause")]
    return pd.concat([by_age, parts[0].add_prefix("world "), parts[1]], axis="columns")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="keeps the studies, so that a rerun is quick")
    parser.add_argument("--seeds", type=int, nargs="+", default=SEEDS, help="of the worlds")
    parser.add_argument("--model", choices=["codem", "stgpr"], default="codem")
    parser.add_argument("--draws", type=int, default=DRAWS)
    parser.add_argument("--cores", type=int, default=2)
    cells = compared(**vars(parser.parse_args()))
    digits = {"ratio": 3, "median_difference": 1, "coverage": 1}
    print("Simulated data.\n", markdown(by_places(cells).round(digits).set_index("comparison")))
    print("Coverage, %.\n", markdown(coverage_in_detail(cells).round(1).astype(object).fillna("")))


if __name__ == "__main__":
    main()
