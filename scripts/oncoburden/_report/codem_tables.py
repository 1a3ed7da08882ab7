"""What CODEm chose for one cause and sex, and how well it predicts."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from oncoburden._core.artefacts import read_table
from oncoburden._report.numerals import figure
from oncoburden._report.tables import PrintedTable

_BEST = 5


def read_diagnostics(paths: Sequence[Path]) -> dict[str, pd.DataFrame]:
    """By the name of their folder: components, covariates and ensembles."""
    kinds = dict.fromkeys(path.parent.name for path in paths)
    return {
        kind: pd.concat([read_table(path) for path in paths if path.parent.name == kind])
        for kind in kinds
    }


def performance(ensembles: pd.DataFrame) -> pd.DataFrame:
    chosen = ensembles[ensembles["chosen"]]
    return pd.DataFrame(
        {
            "Sex": chosen["sex"],
            "Model": _model(chosen),
            "Points": chosen["points"].map("{:,}".format),
            "Locations with data": chosen["locations_with_data"],
            "ψ": chosen["psi"].map("{:g}".format),
            "RMSE in sample": chosen["rmse_in_sample"].map(figure),
            "RMSE held out": chosen["rmse_test_2"].map(figure),
            "Coverage held out (%)": (100 * chosen["coverage_test_2"]).map(figure),
        }
    )


def codem_tables(diagnostics: dict[str, pd.DataFrame], sex: str) -> list[PrintedTable]:
    own = {kind: table[table["sex"] == sex] for kind, table in diagnostics.items()}
    best = own["components"][own["components"]["rank"] <= _BEST]
    offered = own["covariates"][own["covariates"]["available"].astype(bool)]
    components = {
        "Model": _model(best),
        "Rank": best["rank"],
        "Family": (best["family"] + ", " + best["response"]).str.replace("_", " "),
        "Covariates": best["covariates"].replace("", "none"),
        "Weight (%)": (100 * best["weight"]).map(figure),
        "RMSE held out": best["rmse_test_1"].map(figure),
    }
    covariates = {
        "Model": _model(offered),
        "Covariate": offered["covariate"],
        "Level": offered["level"],
        "Draws": offered["draws"],
        "Status": offered["status"],
    }
    return [
        PrintedTable.of(
            "ensembles",
            "CODEm: the ensemble's performance",
            performance(own["ensembles"]).drop(columns="Sex"),
            "RMSE is of the log death rate. Coverage is the share of held-out points within the "
            "95% prediction interval. Data-rich countries take their draws from the data-rich "
            "model, if there is one.",
        ),
        PrintedTable.of("components", "CODEm: the best components", pd.DataFrame(components)),
        PrintedTable.of(
            "covariates",
            "CODEm: the covariates offered",
            pd.DataFrame(covariates),
            "Draws counts those that come from components with the covariate.",
        ),
    ]


def _model(rows: pd.DataFrame) -> pd.Series:
    return rows["model"].str.replace("_", "-") + ", ages " + rows["ages"]
