"""One invented country with three regions, in the tables that a national team has.

Every number here is made up, to look roughly like a middle-income country.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.grid import SEXES
from oncoburden._core.seeds import generator
from oncoburden._core.simulated import SIMULATED_LABEL

Array = NDArray[np.float64]

COUNTRY = "Exampleland"
YEARS = np.arange(2015, 2020)

# Births of each sex in a year, and the risk of cancer relative to the country's.
_REGIONS = {"North": (7_000, 1.15), "Centre": (19_000, 1.0), "South": (11_000, 0.88)}
_STARTS = np.arange(0, 90, 5)
_AGES = [*(f"{start}-{start + 4}" for start in _STARTS[:-1]), "85+"]
_MID_AGES = np.append(_STARTS[:-1] + 2.5, 89)
_ILL_DEFINED = "C80"
_ALL_CANCERS = "C00-C97"
_OTHER_SITES = "other sites"
_ILL_DEFINED_SHARE = 0.06
_MEDIAN_YEARS_TO_DEATH = 1.3
_LABEL = f"# {SIMULATED_LABEL}. These numbers describe no real place.\n"


@dataclass(frozen=True)
class _Site:
    cause: str
    rates: tuple[float, float]
    """Male and female cases per 100,000 at age 65."""
    power: float
    """Of age, with which the rate rises."""
    trend: float
    """A year's change in the log rate."""
    fatal: float
    """The share of patients whom the cancer kills."""


_SITES = {
    "C16": _Site("", (70, 30), 4.5, -0.025, 0.72),
    "C18-C21": _Site("colorectal", (190, 115), 4.5, 0.008, 0.44),
    "C25": _Site("", (50, 36), 4.8, 0.005, 0.93),
    "C33-C34": _Site("lung", (280, 85), 5.5, -0.012, 0.84),
    "C50": _Site("breast", (2, 260), 2.2, 0.012, 0.24),
    "C61": _Site("", (330, 0), 6.5, 0.01, 0.22),
    _OTHER_SITES: _Site("", (480, 360), 3.6, 0.0, 0.45),
}


def national_tables() -> dict[str, str]:
    """The text of each CSV file, by its name. The same on every call."""
    rng = generator(0, "simulate", "nation")
    death_rate, population = _demography()
    expected = {code: _expected_cases(site, population) for code, site in _SITES.items()}
    cases = {code: rng.poisson(expected[code]) for code, site in _SITES.items() if site.cause}
    dying = {code: expected[code] * site.fatal for code, site in _SITES.items()}
    deaths = {code: rng.poisson(mean * (1 - _ILL_DEFINED_SHARE)) for code, mean in dying.items()}
    deaths[_ILL_DEFINED] = rng.poisson(sum(dying.values()) * _ILL_DEFINED_SHARE)
    deaths[_ALL_CANCERS] = np.sum(list(deaths.values()), axis=0)
    del deaths[_OTHER_SITES]
    keys = ["location", "year", "sex", "age"]
    tables = {
        "cases.csv": _by_code(cases, "Cases"),
        "deaths.csv": _by_code(deaths, "Deaths"),
        "population.csv": _cells(keys).assign(population=population.ravel().astype(int)),
        "survival.csv": _survival(expected, rng),
        "death_rates.csv": _cells(keys).assign(death_rate=[f"{x:.6f}" for x in death_rate.ravel()]),
    }
    return {name: _LABEL + table.to_csv(index=False) for name, table in tables.items()}


def _demography() -> tuple[Array, Array]:
    """All-cause death rates and people, over region, year, sex and age."""
    births, risk = np.array(list(_REGIONS.values())).T[..., None, None, None]
    elapsed = (YEARS - YEARS[0])[:, None, None]
    ageing = np.array([[0.022], [0.011]]) * np.exp(0.088 * (_MID_AGES - 65))
    rate = (ageing + 0.0002 + 0.003 * np.exp(-0.5 * _MID_AGES)) * risk**0.5 * 0.99**elapsed
    reaching = np.exp(-5 * (rate.cumsum(axis=-1) - rate))
    years_lived = -np.expm1(-5 * rate) / rate
    years_lived[..., -1] = 1 / rate[..., -1]
    return rate, (births * reaching * years_lived * 1.004**elapsed).round()


def _expected_cases(site: _Site, population: Array) -> Array:
    risk = np.array([risk for _, risk in _REGIONS.values()])[:, None, None, None]
    by_age = (np.minimum(_MID_AGES, 77) / 65) ** site.power * (_MID_AGES > 25)
    by_year = np.exp(site.trend * (YEARS - YEARS[0]))[:, None, None]
    return np.asarray(population * risk * by_year * np.outer(site.rates, by_age) / 1e5)


def _cells(names: list[str]) -> pd.DataFrame:
    axes: list[list[Any]] = [list(_REGIONS), YEARS.tolist(), list(SEXES), _AGES]
    return pd.MultiIndex.from_product(axes, names=names).to_frame(index=False)


def _by_code(counts: dict[str, NDArray[np.int64]], column: str) -> pd.DataFrame:
    cells = _cells(["Region", "Year", "Sex", "Age"])
    added: list[dict[str, Any]] = [
        {"ICD-10": code, column: values.ravel()} for code, values in counts.items()
    ]
    return pd.concat([cells.assign(**columns) for columns in added])


def _survival(expected: dict[str, Array], rng: np.random.Generator) -> pd.DataFrame:
    """One and five years after a diagnosis in the first year, for the whole country."""
    rows = []
    for code, site in _SITES.items():
        if site.cause:
            cases = round(expected[code][:, 0].sum())
            dead = site.fatal * (1 - 0.5 ** (np.array([1, 5]) / _MEDIAN_YEARS_TO_DEATH))
            alive = cases - rng.multinomial(cases, np.diff([0, *dead, 1])).cumsum()[:2]
            rows += [
                (site.cause, COUNTRY, YEARS[0], "both", "all", years, f"{left / cases:.4f}", cases)
                for years, left in zip((1, 5), alive, strict=True)
            ]
    columns = ["cause", "location", "year", "sex", "age", "years", "survival", "cases"]
    return pd.DataFrame(rows, columns=columns)
