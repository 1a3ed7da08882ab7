"""Bias and interval coverage of every measure and risk, in simulated worlds with a known truth."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from finished_run import markdown
from oncoburden._simulate.cancers import CANCERS
from truth_cells import cells_of
from validation.scores import Row, scored
from workflow import ROOT, run_workflow

SEEDS = (11, 12, 13)
"""No model was developed on these worlds. Develop on 1 to 10, so that this stays so."""
DRAWS = 200


def study(seed: int, draws: int, model: str) -> dict[str, Any]:
    """The default study, with the risks of examples/risks.yaml."""
    default, risks = (
        yaml.safe_load((ROOT / name).read_bytes())
        for name in ("config.yaml", "examples/risks.yaml")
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


def rows(cells: pd.DataFrame) -> list[Row]:
    """Over worlds, countries, years, sexes and cancers, for all ages together."""
    found = []
    for what, own in cells[cells["is_total"]].groupby("comparison", observed=True):
        places = {"all countries": own}
        if not own["has_data"].all():
            places |= {"with data": own[own["has_data"]], "without data": own[~own["has_data"]]}
        for where, pairs in places.items():
            row = scored(str(what), where, pairs.rename(columns={"true": "other"}))
            found.append(replace(row, agreement=pairs["covered"].mean()))
    return found


def coverage_in_detail(cells: pd.DataFrame) -> pd.DataFrame:
    def coverage(some: pd.DataFrame, *keys: str) -> pd.Series:
        return 100 * some.groupby(["comparison", *keys], observed=True)["covered"].mean()

    totals = cells[cells["is_total"]]
    by_age = coverage(cells[~cells["is_total"]]).rename("five-year ages")
    worlds, cancers = (coverage(totals, key).unstack() for key in ("world", "cause"))
    overall = coverage(totals).rename("all ages")
    return pd.concat([overall, by_age, worlds.add_prefix("world "), cancers], axis="columns")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="keeps the studies, so that a rerun is quick")
    parser.add_argument("--seeds", type=int, nargs="+", default=SEEDS, help="of the worlds")
    parser.add_argument("--model", choices=["codem", "stgpr"], default="codem")
    parser.add_argument("--draws", type=int, default=DRAWS)
    parser.add_argument("--cores", type=int, default=2)
    cells = compared(**vars(parser.parse_args()))
    table = coverage_in_detail(cells).round(1).astype(object).fillna("")
    print("Simulated data. Coverage, %.", markdown(table), sep="\n\n")


if __name__ == "__main__":
    main()
