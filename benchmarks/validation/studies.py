"""The studies of real data. Snakemake keeps each up to date in a folder of its own."""

import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from oncoburden._core.artefacts import read_table
from workflow import ROOT, public_study, run_workflow

CANCERS = ("lung", "larynx", "lip_oral", "other_pharynx")
LAST_YEAR = 2019
LATER_SOURCE = "who_part6"
"""WHO's deaths of 2021 to 2023."""

DRAWS = 200
KNOCK_OUTS = 5
"""Of CODEm's ranking, in place of 20, wherever data are held out: that fits it 56 times."""

_KINDS_OF_DATA = ("registered deaths", "cases only", "no data")


@dataclass(frozen=True)
class Studies:
    data_dir: Path
    folder: Path
    cores: int
    finished: Path | None = None
    """A public study that stands in for our own."""

    @cached_property
    def public(self) -> Path:
        return self.finished or self._run("public", _example("public"))

    @cached_property
    def childhood(self) -> Path:
        return self._run("childhood", _example("childhood") | {"draws": DRAWS})

    @cached_property
    def alcohol(self) -> Path:
        return self._run("alcohol", _example("alcohol"))

    @cached_property
    def blind(self) -> Path:
        """The public study without WHO's deaths from 2021 on.

        No model takes those years, but the reference rates and redistribution weights would.
        """
        study = public_study(self.data_dir)
        del study["sources"][LATER_SOURCE]
        for name in ("who_20_sites", "who_36_sites"):
            study["sources"][name]["rows"] = {"year": list(map(str, self._years_in(study, name)))}
        study |= {"years": [LAST_YEAR, LAST_YEAR], "draws": DRAWS, "risk": False}
        return self._run("blind", study | {"mortality": {"codem": {"holdouts": KNOCK_OUTS}}})

    def published(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self.data_dir / "published" / name)

    def _years_in(self, study: dict[str, Any], source: str) -> list[int]:
        years = pd.read_csv(self.data_dir / study["sources"][source]["path"], usecols=["year"])
        return sorted(set(years["year"][years["year"] <= LAST_YEAR]))

    def _run(self, name: str, study: dict[str, Any]) -> Path:
        output_dir = self.folder / name
        print(f"Updating the {name} study in {output_dir}", file=sys.stderr)
        own = {"data_dir": str(self.data_dir), "report": False}
        results = study.get("results", {}) | {"keep_draws": []}
        run_workflow(study | own | {"results": results}, output_dir, cores=self.cores)
        return output_dir


def _example(name: str) -> dict[str, Any]:
    return {"extends": str(ROOT / "examples" / f"{name}.yaml")}


def with_kind_of_data(rows: pd.DataFrame, results: Path) -> pd.DataFrame:
    """`kind` is the best that the models have of a row's cause and location, in any year."""
    deaths, cases, nothing = _KINDS_OF_DATA
    kinds = pd.Series(nothing, rows.index, pd.CategoricalDtype(list(_KINDS_OF_DATA)))
    own = pd.MultiIndex.from_frame(rows[["cause", "location"]])
    for kind, table in ((cases, "incidence"), (deaths, "deaths")):
        given = read_table(results / "work" / "prepared" / f"{table}.parquet")
        places = given[["cause", "location"]].drop_duplicates().astype("str")
        kinds[own.isin(pd.MultiIndex.from_frame(places))] = kind
    return rows.assign(kind=kinds)
