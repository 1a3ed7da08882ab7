"""Smoking and chewing tobacco against the simulated truth, by age, and without the workflow."""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
import yaml

from oncoburden._core.artefacts import read_table
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import save_risk_table
from oncoburden._fractions.folder import RiskFolder
from oncoburden._risk.context import RiskContext
from oncoburden._risk.fractions import write_risk
from oncoburden._risk.surveys.inputs import RawInputs
from oncoburden._risk.tobacco.chewing import attribute_chewing
from oncoburden._risk.tobacco.smoking import attribute_smoking
from oncoburden._settings.risk_base import source_references
from oncoburden._settings.study import Study
from oncoburden._simulate import tobacco
from oncoburden._simulate.places import COUNTRIES, YEARS
from oncoburden._simulate.world import World, make_world
from oncoburden._sources.risk_files import read_risk_source
from oncoburden._sources.supply import read_supply
from oncoburden._sources.surveys import read_surveys

EXAMPLES = Path(__file__).parents[1] / "examples"
RISKS: dict[str, Any] = {"smoking": attribute_smoking, "chewing_tobacco": attribute_chewing}


def example(name: str) -> dict[str, Any]:
    return dict(yaml.safe_load((EXAMPLES / f"{name}.yaml").read_text()))


def estimate(
    config: dict[str, Any], demography: xr.Dataset, data: Path, folder: Path
) -> dict[str, RiskFolder]:
    """What the two rules do, in this process."""
    study, found = Study(**config), {}
    years = tuple(range(study.years[0], study.years[1] + 1))
    for risk, attribute in RISKS.items():
        settings, start = getattr(study.risk, risk), time.process_time()
        sources: dict[str, Any] = {n: study.sources[n] for _, n in source_references(settings)}
        tables = {n: folder / f"{n}.parquet" for n, one in sources.items() if one.role == "risk"}
        context = RiskContext(
            demography=demography,
            years=years,
            causes=study.causes,
            draws=study.draws,
            seed=study.seed,
            sources=sources,
            tables=tables,
            simulated=True,
        )
        for name, path in tables.items():
            save_risk_table(read_risk_source(sources[name], data, context.locations), path, True)
        reading = data, context.locations, Account("")
        surveys = {name: one for name, one in sources.items() if one.role == "surveys"}
        supply = [
            read_supply(n, one, *reading) for n, one in sources.items() if one.role == "supply"
        ]
        raw = RawInputs(*read_surveys(surveys, *reading), pd.concat(supply or [pd.DataFrame()]))
        with write_risk(folder / risk, context, settings.counterfactual) as out:
            attribute(context, raw, settings, out)
        found[risk] = RiskFolder.read(folder / risk)
        print(f"{risk}: {time.process_time() - start:.1f} CPU seconds")
    return found


def true_demography(world: World) -> xr.Dataset:
    places = Locations(COUNTRIES.assign(country=COUNTRIES["location"]))
    cells = {"year": YEARS, "sex": list(SEXES), "age": list(AGES), **places.coordinates()}
    return xr.Dataset({"population": (DIMS, world.demography.population + 0.25)}, cells)


def against_truth(found: dict[str, RiskFolder], data: Path) -> pd.DataFrame:
    """By risk, cause and cell: the `error`, and whether the truth is `covered`."""
    tables = []
    for key, truth in read_table(data / "truth_tobacco.parquet").groupby(["risk", "cause"]):
        with found[str(key[0])].open(str(key[1])) as file:
            draws = np.array([file.paf(leaf) for leaf in range(len(COUNTRIES))])
        lower, upper = np.quantile(draws, [0.025, 0.975], axis=-1).reshape(2, -1)
        error = 100 * (draws.mean(axis=-1).ravel() - truth["paf"])
        covered = truth["paf"].between(lower, upper)
        tables.append(truth.assign(error=error, covered=covered, width=100 * (upper - lower)))
    return pd.concat(tables)


def simulated(options: argparse.Namespace, folder: Path) -> None:
    tables = []
    for seed in options.seeds:
        world, config = make_world(seed), example("risks") | {"draws": options.draws}
        if options.paper:
            config["risk"]["smoking"]["tracking"] = 0
            config["risk"]["chewing_tobacco"]["adjust"] = "estimates"
        tobacco.publish(world, folder)
        if options.exact_risks:
            risks = pd.read_csv(folder / "tobacco_risks.csv")
            risks = risks.assign(rr=risks["true_rr"]).drop(columns=["lower", "upper"])
            risks.to_csv(folder / "tobacco_risks.csv", index=False)
        table = against_truth(estimate(config, true_demography(world), folder, folder), folder)
        surveyed = pd.read_csv(folder / "tobacco_surveys.csv")["location"]
        tables.append(table.assign(surveyed=table["location"].isin(surveyed), seed=seed))
    cells = pd.concat(tables).assign(absolute=lambda table: table["error"].abs())
    columns = ["covered", "error", "absolute", "width"]
    for keys in (
        ["risk", "cause"],
        ["risk", "surveyed"],
        ["risk", "age"],
        ["risk", "cause", "seed"],
    ):
        print(cells.groupby(keys)[columns].mean().round(3).to_string(), end="\n\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5, 6])
    parser.add_argument("--draws", type=int, default=200)
    parser.add_argument("--paper", action="store_true", help="its tracking and adjustment")
    parser.add_argument("--exact-risks", action="store_true", help="test the exposure models alone")
    with tempfile.TemporaryDirectory() as scratch:
        simulated(parser.parse_args(), Path(scratch))


if __name__ == "__main__":
    main()
