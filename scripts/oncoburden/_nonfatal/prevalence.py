"""Prevalence and years lived with disability, in total by draw and as means by sequela."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.draws import DrawGrid, Draws, DrawSource
from oncoburden._core.grid import AGE_LABELS, DIMS
from oncoburden._core.intervals import mean_and_limits
from oncoburden._core.ledger import Account
from oncoburden._core.measures import implied_mir, on_grid
from oncoburden._nonfatal.cohorts import Cohorts
from oncoburden._nonfatal.disability import with_comorbidity
from oncoburden._nonfatal.long_term import long_term_prevalence
from oncoburden._nonfatal.phases import FOLLOW_UP_YEARS, Durations, survivor_terms
from oncoburden._nonfatal.sequelae import CONTROLLED, Surgery
from oncoburden._nonfatal.steady_state import SteadyState
from oncoburden._nonfatal.survival_line import five_year_survival
from oncoburden._nonfatal.survival_spread import lines_of_countries
from oncoburden._reference.procedures import procedures


@dataclass(frozen=True)
class Course:
    """What becomes of a cause's patients."""

    durations: Durations
    survival: xr.Dataset
    """One cause of `model_survival` or `published_survival`."""
    life_table: xr.Dataset
    """`background_hazard`, `death_rate`, `population`, and `background_disability` if known."""
    by_cohort: bool = False
    surgery: Surgery | None = None

    def five_year(self, deaths: Draws | None, cases: Draws, grid: DrawGrid, block: slice) -> Draws:
        """As published where there are no `deaths`, and otherwise from the MIR."""
        model = self.survival
        if deaths is None:
            figure = model["figure"].sel(location=list(grid.locations[block])).to_numpy()
            return np.asarray(model["five_year"].to_numpy()[figure])
        places = self.life_table["location"].sel(location=list(grid.locations[block]))
        countries = places.coords.get("country", places).to_numpy().tolist()
        intercept, slope = (x[:, None, None, None] for x in lines_of_countries(model, countries))
        link, floor = model["link"].item(), model["floor"].item()
        return five_year_survival(implied_mir(deaths, cases), intercept, slope, link, floor)

    def people(self, deaths: Draws | None, cases: Draws, grid: DrawGrid, block: slice) -> Draws:
        """The prevalence of each sequela in a block of locations, over (..., sequela, draw)."""
        curve = self.survival["curve"].to_numpy()
        terms = survivor_terms(cases, self.five_year(deaths, cases, grid, block), curve)
        clock: Cohorts | SteadyState
        if self.by_cohort:
            clock = Cohorts(self.durations, curve, self.cells("death_rate", grid, block))
        else:
            clock = SteadyState(self.durations, curve, self.cells("background_hazard", grid, block))
        phases = clock.person_years(terms)
        if self.surgery is None:
            return phases
        terms *= self.surgery.share_operated(grid, block)[..., None, :]
        long_term = long_term_prevalence(
            terms[..., -1, :] * curve[..., -1:].astype(np.float32),
            self.cells("population", grid, block),
            self.cells("death_rate", grid, block),
            self.surgery.excess_mortality,
        )
        return self.surgery.split(phases, clock.person_years(terms)[..., CONTROLLED, :], long_term)

    def cells(self, name: str, grid: DrawGrid, block: slice) -> np.ndarray:
        return on_grid(self.life_table[name], DrawGrid(grid.locations[block], grid.years, 1))


def prevalence(people: Draws) -> Draws:
    """The people of all sequelae together."""
    return people.sum(axis=-2)


@dataclass(frozen=True)
class Disability:
    weights: Mapping[str, Draws]
    """By sequela."""
    background: np.ndarray | None
    """Over location, year, sex and age."""

    @classmethod
    def of(cls, course: Course, weights: Mapping[str, Draws], grid: DrawGrid) -> "Disability":
        name = "background_disability"
        is_known = name in course.life_table
        return cls(weights, course.cells(name, grid, slice(None)) if is_known else None)

    def felt(self, block: slice) -> Draws:
        weight = np.array(list(self.weights.values()))
        return (
            weight if self.background is None else with_comorbidity(weight, self.background[block])
        )

    def ylds(self, block: slice, people: Draws) -> Draws:
        """The YLDs of the people of a block of locations, in all sequelae together."""
        return _weighted_total(people, self.felt(block))


@dataclass(frozen=True)
class PatientSummary:
    """What one pass over the draws of a cause's patients gives."""

    sequelae: pd.DataFrame
    """Mean prevalence and YLDs by cell and sequela."""
    prevalence: Draws
    """The mean and limits of all sequelae together, as (location, year, sex, age, 3)."""
    ylds: Draws
    """The same for YLDs."""
    survival: Draws
    """The same for five-year relative survival."""


def summarise_patients(
    people: DrawSource, disability: Disability, five_year: Callable[[slice], Draws]
) -> PatientSummary:
    """Summarise the draws of `Course.people`, by sequela and in total, and of their survival."""
    grid, sequelae = people.grid, tuple(disability.weights)
    means = np.zeros((2, *grid.shape[:-1], len(sequelae)), dtype=np.float32)
    totals = np.zeros((3, *grid.shape[:-1], 3), dtype=np.float32)
    for block in grid.blocks():
        own, weights = people[block], disability.felt(block)
        means[0, block] = np.vecdot(own, np.ones(grid.draws, np.float32)) / grid.draws
        means[1, block] = np.vecdot(own, weights) / grid.draws
        totals[0, block] = mean_and_limits(prevalence(own), reorder=True)
        totals[1, block] = mean_and_limits(_weighted_total(own, weights), reorder=True)
        totals[2, block] = mean_and_limits(five_year(block))
    labels = (grid.locations, grid.years, grid.sexes, AGE_LABELS, sequelae)
    table = _table(dict(zip((*DIMS, "sequela"), labels, strict=True)), *means)
    return PatientSummary(table, *totals)


def _weighted_total(people: Draws, weights: Draws) -> Draws:
    return np.asarray(np.einsum("...sd,...sd->...d", people, weights))


def _table(labels: Mapping[str, tuple], prevalence: Draws, ylds: Draws) -> pd.DataFrame:
    codes = np.indices(prevalence.shape, dtype=np.int16).reshape(len(labels), -1)
    columns = {
        name: pd.Categorical.from_codes(positions, pd.Index(values))
        for (name, values), positions in zip(labels.items(), codes, strict=True)
    }
    table = pd.DataFrame({**columns, "prevalence": prevalence.ravel(), "ylds": ylds.ravel()})
    return table.astype({"year": "int16"})


def notify_assumptions(cause: str, course: Course, first_year: int, account: Account) -> None:
    """Say what the figures assume, and what GBD's include and ours do not."""
    if "background_disability" not in course.life_table:
        account.notify(cause, "YLDs are not corrected for comorbidity.")
    if course.by_cohort:
        account.notify(
            cause,
            f"Prevalence follows cohorts. Before {first_year + FOLLOW_UP_YEARS} it includes "
            f"patients of years before the study, whose numbers are taken to be {first_year}'s.",
        )
    if course.surgery is not None:
        account.notify(
            cause,
            f"Prevalence includes those disabled by {course.surgery.procedure.name} beyond ten "
            f"years. Rates of surgery and survival before {first_year} are taken as that year's.",
        )
    elif cause in procedures():
        account.notify(
            cause,
            f"YLDs from {procedures()[cause].name} are absent, as are those who live with it "
            "beyond ten years, because no source gives usable hospital counts. GBD has both.",
        )
