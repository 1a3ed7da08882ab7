"""Six invented countries, whose one registry table holds three cancers of women."""

import numpy as np
import pandas as pd

from observed.small_nation import AGES, people, source

PLACES, YEARS = [f"Land{letter}" for letter in "ABCDEF"], range(2014, 2020)
CODES = {"cervix": "C53", "ovary": "C56", "uterus": "C54"}


def write_inputs(folder):
    rng, cells = np.random.default_rng(0), people(PLACES, YEARS)
    cells["population"] *= 20
    group = cells["age"].map(AGES.index)
    cells["death_rate"] = 0.0005 * np.exp(0.32 * group)
    counts = cells[cells["sex"] == "female"].merge(pd.Series(CODES, name="code"), how="cross")
    level = counts["location"].map(dict(zip(PLACES, rng.uniform(0.7, 1.4, 6), strict=True)))
    group = counts["age"].map(AGES.index)
    counts["cases"] = rng.poisson(counts["population"] * level * 2e-3 * (group / 17) ** 2)
    counts["deaths"] = rng.binomial(counts["cases"], 0.2 + 0.03 * group)
    years = cells[["location", "year"]].drop_duplicates()
    survival = pd.MultiIndex.from_product([CODES, range(1, 11)], names=["cause", "years"])
    survival = survival.to_frame(index=False).assign(location=PLACES[0], sex="female", age="all")
    tables = {
        "people": cells,
        "registry": counts.drop(columns=["population", "death_rate"]),
        "covariates": years.assign(haq=50 + 5 * years["location"].map(PLACES.index)),
        "survival": survival.assign(
            year="2014-2019", cases=5000, survival=0.92 ** survival["years"]
        ),
        "exposure": years.assign(value=0.2),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    (folder / "weights.csv").write_text("state,mean,lower,upper\nterminal,0.5,0.4,0.6\n")
    (folder / "risks.csv").write_text("cause,rr,lower,upper\ncervix,2,1.5,2.5\n")
    (folder / "SIMULATED.txt").write_text("Invented for a test.\n")


def settings(*causes):
    registry = source("registry.csv", "cases", cases="cases", deaths="deaths")
    sources = {
        "registry": registry,
        "population": {"reader": "population", "path": "people.csv"},
        "death_rates": {"reader": "death_rates", "path": "people.csv"},
        "covariates": {
            "reader": "covariates",
            "path": "covariates.csv",
            "columns": {"haq_index": "haq"},
        },
        "survival": {"reader": "survival", "path": "survival.csv"},
        "weights": {"reader": "disability_weights", "path": "weights.csv"},
        "exposure": {"reader": "exposure", "path": "exposure.csv"},
        "risks": {"reader": "relative_risks", "path": "risks.csv"},
    }
    factor = {"exposure": "exposure", "relative_risks": "risks", "parent": "behavioural"}
    return {
        "data_dir": ".",
        "causes": list(causes),
        "years": [YEARS[0], YEARS[-1]],
        "locations": PLACES,
        "draws": 20,
        "report": False,
        "sources": sources,
        "mortality": {"codem": {"holdouts": 2}},
        "risk": {"factors": {"habit": factor | {"first_age": 20}}},
    }
