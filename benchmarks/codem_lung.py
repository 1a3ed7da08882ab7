"""The public study's lung cancer data, as CODEm is given them."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from oncoburden._core import seeds
from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._mortality.codem.domain import Domain
from oncoburden._mortality.codem.model import Model, fit_model
from oncoburden._reference.causes import causes
from oncoburden._reference.covariates import candidates
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings
from workflow import public_study, run_workflow

SETTINGS, NOISE = CodemSettings(), NoiseSettings()
STREAMS = partial(seeds.generator, 0, "benchmark")

_POINTS, _COVARIATES = "work/mortality/points/lung.parquet", "work/mortality/covariates.nc"


@dataclass(frozen=True)
class Lung:
    domain: Domain
    rows: pd.DataFrame
    candidates: pd.DataFrame

    def fit(self, rows: pd.DataFrame) -> Model:
        return fit_model(self.domain, rows, self.candidates, SETTINGS, NOISE, STREAMS)


def lung_from_arguments(description: str | None, extra: Sequence[str] = ()) -> dict[str, Lung]:
    """By sex. `extra` covariates are offered beside the papers', at level 3 with either sign."""
    parser = argparse.ArgumentParser(description=description)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--data-dir", type=Path, help="the public study's files")
    source.add_argument("--run", type=Path, help="the output_dir of a public study, to reuse")
    arguments = parser.parse_args()
    if arguments.run is not None:
        if not (arguments.run / _POINTS).is_file():
            parser.error(f"{arguments.run} has no {_POINTS}. Run the public study into it first.")
        return _read(arguments.run, extra)
    if not arguments.data_dir.is_dir():
        parser.error(f"{arguments.data_dir} is not a folder. See docs/inputs.md for the real data.")
    study = {**public_study(arguments.data_dir.resolve()), "causes": ["lung"]}
    with TemporaryDirectory() as name:
        run_workflow(study, Path(name), _POINTS, _COVARIATES)
        return _read(Path(name), extra)


def _read(run: Path, extra: Sequence[str]) -> dict[str, Lung]:
    rows, covariates = read_table(run / _POINTS), read_dataset(run / _COVARIATES)
    ages = slice(causes()["lung"].first_age, None)
    demography = read_dataset(run / "work" / "demography.nc").sel(age=ages)
    added = pd.DataFrame({"covariate": pd.Series(extra, dtype=str), "level": 3, "direction": 0})
    offered = pd.concat([candidates("lung"), added], ignore_index=True)
    offered = offered[offered["covariate"].isin(list(covariates))]
    return {
        sex: Lung(
            Domain.of(demography.sel(sex=[sex]), covariates, offered["covariate"].tolist()),
            rows[rows["sex"] == sex],
            offered,
        )
        for sex in causes()["lung"].sexes
    }
