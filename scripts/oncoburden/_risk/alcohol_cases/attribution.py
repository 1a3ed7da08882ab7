"""Attributable cases, fractions and rates by site, in the main and the sensitivity analyses."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.intervals import mean_and_limits
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._risk.alcohol_cases.cases import ALL
from oncoburden._risk.alcohol_cases.drinking import FORMER, drinking, is_complete
from oncoburden._risk.alcohol_cases.fractions import (
    CATEGORIES,
    IN_CATEGORY,
    STEPS,
    DrinkerIntake,
    fractions,
    with_former_drinkers,
)
from oncoburden._risk.alcohol_cases.regions import memberships
from oncoburden._risk.alcohol_cases.sites import site_risk, sites
from oncoburden._risk.alcohol_cases.totals import REPORTED_SEXES, Totals, imputation
from oncoburden._settings.alcohol_cases import AlcoholCasesSettings
from oncoburden._stats.kernels import Floats

MAIN = "main"
METRICS = ("cases", "paf", "asr")

# For each way to treat former drinkers: the analysis without and with stomach and pancreas.
_ANALYSES = {
    False: (MAIN, "stomach_pancreas"),
    True: ("former_drinkers", "former_drinkers_stomach_pancreas"),
}
# Over level and the parts that it adds up.
_LEVELS = {
    False: pd.DataFrame(
        np.vstack([np.ones(len(STEPS)), IN_CATEGORY.T, np.eye(len(STEPS))]),
        [ALL, *CATEGORIES, *STEPS],
    ),
    True: pd.DataFrame(np.vstack([np.ones(4), np.eye(4)]), [ALL, *CATEGORIES, "former"]),
}


@dataclass(frozen=True)
class Result:
    analysis: str
    site: str
    levels: list[str]
    draws: Floats | None
    """Over metric (cases, then standardised rate), location, sex, level and draw, of which the
    first is the point estimate. None if the site is not estimated."""


class Attribution:
    def __init__(
        self,
        cases: xr.Dataset,
        points: pd.DataFrame,
        population: xr.DataArray,
        regions: pd.Series,
        hdi: pd.Series | None,
        settings: AlcoholCasesSettings,
        draws: int,
        seed: int,
        account: Account,
    ) -> None:
        """`population` starts with the year of drinking, and ends with that of the cases."""
        streams = partial(generator, seed, "alcohol_cases")

        def normals(*names: str | int) -> Floats:
            return np.append(0, streams(*names).standard_normal(draws))

        then = population.sel(location=regions.index.tolist()).isel(year=0)
        habits = drinking(
            points,
            regions.index,
            then.to_numpy(),
            int(then["year"]),
            settings.litres_correction,
            draws,
            streams,
            account,
        )
        has_data, has_former = is_complete(habits.current), is_complete(habits.former)
        self.imputed, self.has_stand_in_exposure = regions.index[~has_data], habits.has_stand_ins
        self._cases, self._former = cases, None
        self.risks = {
            site: site_risk(site, settings, normals, account)
            for site in sites()
            if site in cases["site"]
        }
        self._drinkers = DrinkerIntake(habits, normals, [r.threshold for r in self.risks.values()])
        if has_former.any():
            filled = imputation(has_former, regions, "former drinkers", account)
            self._former = np.tensordot(filled[:, has_former], habits.former[has_former], 1)
        else:
            account.notify("alcohol_cases", f"Former drinkers are not estimated: no {FORMER}.")
        countries = cases["location"].to_numpy().tolist()
        self.members = memberships(regions[countries], hdi, account)
        self._totals = Totals(
            self.members.to_numpy(float),
            population.sel(location=countries).isel(year=-1).to_numpy(),
            imputation(has_data, regions, "fractions", account)[
                regions.index.get_indexer(countries)
            ],
            settings.latency,
        )

    def results(self) -> Iterator[Result]:
        sums: dict[bool, Floats | float | None] = dict.fromkeys(_ANALYSES, 0.0)
        for is_main in (True, False):
            for site in (site.slug for site in sites().values() if site.is_main == is_main):
                for former, parts in self._parts(site).items():
                    yield _result(site, former, is_main, parts)
                    total = sums[former]
                    sums[former] = None if parts is None or total is None else total + parts
            for former, total in sums.items():
                yield _result(ALL, former, is_main, None if total is None else np.asarray(total))

    def table(self) -> pd.DataFrame:
        """analysis, site, location, sex, level, metric, val, lower and upper."""
        return pd.concat([self._summary(result) for result in self.results()], ignore_index=True)

    def _parts(self, site: str) -> dict[bool, Floats | None]:
        parts: dict[bool, Floats | None] = dict.fromkeys(_ANALYSES)
        if site in self.risks:
            cases = self._cases["susceptible"].sel(site=site).to_numpy()
            excess = self._drinkers.excess(self.risks[site])
            parts[False] = self._totals.attributed(fractions(excess), cases)
            if self._former is not None:
                excess = with_former_drinkers(excess, self._former, self.risks[site])
                parts[True] = self._totals.attributed(fractions(excess), cases)
        return parts

    def _summary(self, result: Result) -> pd.DataFrame:
        labels = [self.members.index.tolist(), list(REPORTED_SEXES), result.levels, list(METRICS)]
        index = pd.MultiIndex.from_product(labels, names=["location", "sex", "level", "metric"])
        values = np.full((*map(len, labels), 3), np.nan)
        if result.draws is not None:
            summary = mean_and_limits(result.draws[..., 1:])
            # Draw 0 is the point estimate, which is published in place of the mean.
            summary[..., 0] = result.draws[..., 0]
            cases, rate = summary
            values[..., 0, :], values[..., 2, :] = cases, rate
            if result.site in self._cases["site"]:
                counts = self._cases["cases"].sel(site=result.site).to_numpy()
                every = self._totals.sum(counts).sum(axis=-1)[..., None, None]
                values[..., 1, :] = np.divide(100 * cases, every, out=0 * cases, where=every > 0)
        table = pd.DataFrame(values.reshape(-1, 3), index, ["val", "lower", "upper"]).reset_index()
        table.insert(0, "site", result.site)
        table.insert(0, "analysis", result.analysis)
        if result.site == ALL:
            return table
        return table[table["sex"].isin([*sites()[result.site].sexes, "both"])]


def _result(site: str, former: bool, is_main: bool, parts: Floats | None) -> Result:
    levels = _LEVELS[former]
    draws = None if parts is None else levels.to_numpy() @ parts.swapaxes(-1, -2)
    return Result(_ANALYSES[former][not is_main], site, levels.index.tolist(), draws)
