"""Who drinks and how much, from finished estimates or from surveys and supply."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.intervals import mean_and_limits
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._risk.alcohol import supply
from oncoburden._risk.alcohol.intake import HIGHEST_DOSE
from oncoburden._risk.alcohol.stock import (
    ETHANOL_GRAMS_PER_LITRE,
    FIRST_DRINKING_AGE,
    grams_per_day,
    share_out,
)
from oncoburden._risk.alcohol.surveys import split_sexes, to_past_year
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import load_exposure
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.surveys.crosswalk import crosswalk
from oncoburden._risk.surveys.inputs import STAND_IN
from oncoburden._risk.surveys.model import IndicatorModel, model_indicator
from oncoburden._risk.surveys.supply import model_supply
from oncoburden._settings.alcohol import AlcoholSettings
from oncoburden._stats.kernels import Floats

IMPLAUSIBLE_GRAMS = 100
"""A day and drinker. Supply that implies more is an outlier."""

ADULTS = slice(AGES.index(FIRST_DRINKING_AGE), None)


@dataclass(frozen=True)
class Drinkers:
    """Arrays end in the axes year, sex and adult age, of which any but sex may have length 1."""

    share: Floats
    """The central estimate for each leaf, or NaN."""
    grams: Floats
    """Likewise, a day among drinkers."""
    sample: Callable[[int], tuple[NDArray, NDArray]]
    """For a leaf: draws of both, on a further axis."""


def finished_drinkers(context: RiskContext, settings: AlcoholSettings, out: RiskWriter) -> Drinkers:
    share, grams = (
        load_exposure(context, str(name), out, FIRST_DRINKING_AGE, is_proportion)
        for name, is_proportion in (
            (settings.current_drinkers, True),
            (settings.grams_per_day, False),
        )
    )
    if (grams.mean > HIGHEST_DOSE).any():
        out.notify(f"{settings.grams_per_day}: some means are above 150 g/day. Check the unit.")

    def sample(leaf: int) -> tuple[NDArray, NDArray]:
        drawn = share.draws(leaf, context), grams.draws(leaf, context)
        first, second, _ = np.broadcast_arrays(*drawn, np.ones((len(SEXES), 1, 1)))
        return first.astype(np.float32), second.astype(np.float32)

    means = np.broadcast_arrays(share.mean, grams.mean, np.ones((len(SEXES), 1)))
    return Drinkers(means[0], means[1], sample)


class RawDrinking:
    """The models of the paper's section 4.3, over all the study's locations and model years."""

    def __init__(self, context: RiskContext, settings: AlcoholSettings, out: RiskWriter) -> None:
        self._context, self._settings, self._out = context, settings, out
        self._account = Account("alcohol")
        self._population = context.demography["population"].transpose(*DIMS)
        self._people = self._population.to_numpy()[..., ADULTS]
        self._model_years = self._population["year"].to_numpy().tolist()
        self._years = slice(self._model_years.index(context.years[0]), None)
        self._leaves: list[int] = np.flatnonzero(context.locations.is_leaf).tolist()

    def drinkers(self, points: pd.DataFrame, rows: pd.DataFrame) -> Drinkers:
        """`points` are those of all surveys, and `rows` those of all series of supply."""
        settings = self._settings
        for name in filter(None, (*settings.surveys, *settings.supply, settings.tourism)):
            self._out.add_source_caveats(name)
        if abs(excess := settings.grams_per_litre / ETHANOL_GRAMS_PER_LITRE - 1) > 0.005:
            self._out.notify(
                f"A litre of ethanol counts as {settings.grams_per_litre:g} g, though it weighs "
                f"789 g, which changes every intake by {excess:+.0%}. See "
                "risk.alcohol.grams_per_litre."
            )
        share, pattern = self._surveyed(points[points["source"].isin(settings.surveys)])
        litres = self._litres(rows[rows["source"].isin(settings.supply)], share)
        for subject, message in self._account.notices:
            if message.startswith(STAND_IN):
                self._out.add_caveat("stand-in", f"{subject}: {message.removeprefix(STAND_IN)}")
            else:
                self._out.notify(f"{subject}: {message}")

        people = self._people[self._leaves, self._years, ..., None].astype(np.float32)
        stock = grams_per_day(litres, settings.grams_per_litre) * people.sum(axis=(2, 3))
        samplers = self._sampler(share, "drinkers"), self._sampler(pattern, "pattern")

        def sample(leaf: int) -> tuple[NDArray, NDArray]:
            drink, amounts = (sampler(self._leaves[leaf]) for sampler in samplers)
            return drink, share_out(stock[leaf], drink * people[leaf], amounts)

        drink, amounts = (m.mean[self._leaves, self._years, ..., None] for m in (share, pattern))
        grams = share_out(stock.mean(axis=-1, keepdims=True), drink * people, amounts)
        return Drinkers(drink[..., 0], grams[..., 0], sample)

    def _surveyed(self, points: pd.DataFrame) -> tuple[IndicatorModel, IndicatorModel]:
        def of(
            indicator: str, adjust: Callable[[pd.DataFrame, Account], pd.DataFrame]
        ) -> pd.DataFrame:
            own = points[points["indicator"] == indicator]
            if not (own["definition"] == "").any():
                raise InputError(
                    f"risk.alcohol.surveys: no point of {indicator} by its own definition in "
                    f"{', '.join(self._settings.surveys)}. Add some, or give finished estimates."
                )
            return adjust(own, self._account)

        fit = partial(
            model_indicator,
            settings=self._settings.stgpr,
            account=self._account,
            first_age=FIRST_DRINKING_AGE,
        )
        for indicator in ("current_drinking", "grams_per_day"):
            own = points[points["indicator"] == indicator]
            self._note_lacking(own, indicator, "a model of other countries' surveys")
        current = split_sexes(of("current_drinking", to_past_year), self._population, self._account)
        share = fit(current, self._population)
        drinkers = self._population.isel(age=ADULTS) * share.mean
        return share, fit(of("grams_per_day", crosswalk), drinkers)

    def _litres(self, rows: pd.DataFrame, share: IndicatorModel) -> NDArray[np.float32]:
        """Per adult, over leaf, year and draw."""
        context, account = self._context, self._account
        rows = rows.assign(item=rows["item"].str.replace(" ", "_"))
        known = [supply.ETHANOL, *supply.LITRES_PER_KILOGRAM, supply.UNRECORDED, supply.VISITORS]
        if others := sorted(set(rows["item"]) - set(known)):
            account.notify(
                "supply", f"Not used, as none of {', '.join(known)}: {', '.join(others)}."
            )
        ethanol = supply.to_ethanol(rows, account)
        if ethanol.empty:
            raise InputError(f"risk.alcohol.supply: no row has one of {', '.join(known[:4])}.")
        adults = self._people.sum(axis=(2, 3))
        drinking = (self._people * share.mean).sum(axis=(2, 3)) / adults
        most = (
            drinking * IMPLAUSIBLE_GRAMS / grams_per_day(np.ones(1), self._settings.grams_per_litre)
        )
        litres = self._series(ethanol, supply.ETHANOL, ethanol["value"] > self._at(ethanol, most))
        litres = self._held_to(litres, most[self._leaves, self._years, None])

        if len(unrecorded := rows[rows["item"] == supply.UNRECORDED]):
            low, high = supply.unrecorded_range(unrecorded, context.locations).T[..., None]
            self._note_lacking(unrecorded, supply.UNRECORDED, "the region's")
            litres = litres / (1 - (low + (high - low) * self._uniforms("unrecorded")))[:, None]
        else:
            account.notify("supply", f"No {supply.UNRECORDED}, so supply is taken to include it.")
        litres = self._with_tourism(litres, rows[rows["item"] == supply.VISITORS], adults)
        summary = np.moveaxis(mean_and_limits(litres), -1, 0)[..., None, None]
        self._out.exposure("litres_per_adult", "litres a year", FIRST_DRINKING_AGE, *summary)
        return litres.astype(np.float32)

    def _held_to(self, litres: Floats, most: Floats) -> Floats:
        """Where outliers were dropped, the model could otherwise end up above them."""
        is_held = (litres.mean(axis=-1, keepdims=True) > most).any(axis=(1, 2))
        if held := np.array(self._context.grid.locations)[is_held].tolist():
            message = f"Supply is held to {IMPLAUSIBLE_GRAMS} g a day per drinker"
            self._out.add_caveat(
                "derived", f"{message} in some years of {', '.join(held)}.", (), held
            )
        return np.minimum(litres, most)

    def _with_tourism(self, litres: Floats, visitors: pd.DataFrame, adults: Floats) -> Floats:
        context, name, notify = self._context, self._settings.tourism, self._out.notify
        if bool(name) != bool(len(visitors)):
            raise InputError(
                "risk.alcohol: the tourist adjustment needs both `tourism` and the item "
                f"{supply.VISITORS} in `supply`. Add the one, or remove the other."
            )
        if not name:
            notify("Without `tourism`, supply is taken to be what residents drink.")
            return litres
        origins = context.table(name)
        leaves = pd.Index(context.grid.locations)
        notify(origins.attrs["outside"] and f"{name}: {origins.attrs['outside']}")
        if abroad := ", ".join(origins.attrs["abroad"]):
            notify(f"{name}: visitors who drink as the study's mean adult are from {abroad}.")
        if lacking := ", ".join(leaves.difference(pd.Index(origins["location"]))):
            notify(f"{name}: no origins, so nothing is taken away for visitors, in {lacking}.")
        per_adult = visitors.assign(value=visitors["value"] / self._at(visitors, adults))
        adults = adults[self._leaves, self._years]
        arrivals = self._series(per_adult, supply.VISITORS) * adults[..., None]
        adjusted = supply.with_tourism(litres, arrivals, adults, origins, leaves)
        if emptied := ", ".join(leaves[adjusted.min(axis=(1, 2)) < 0]):
            notify(f"Visitors drink all of the supply, and residents none, in draws of {emptied}.")
        return adjusted.clip(0)

    def _series(
        self, rows: pd.DataFrame, item: str, implausible: pd.Series | None = None
    ) -> Floats:
        locations, stgpr = self._context.locations, self._settings.stgpr
        model = model_supply(
            rows, locations, self._model_years, stgpr, self._account, item, implausible
        )
        sample = self._sampler(model, item)
        values = np.stack([sample(location)[:, 0, 0] for location in self._leaves]).astype(float)
        used = rows if implausible is None else rows[~implausible]
        is_lacking = self._note_lacking(
            used[used["year"].isin(model.frame.years)], item, "the region's"
        )
        return supply.from_neighbours(values, is_lacking, locations, self._uniforms("donor", item))

    def _note_lacking(self, rows: pd.DataFrame, subject: str, instead: str) -> np.ndarray:
        """Over leaf: whether its country has no rows."""
        is_lacking = supply.without_rows(rows, self._context.locations)
        if places := np.array(self._context.grid.locations)[is_lacking].tolist():
            message = f"{subject}: {instead} stands in for data in {', '.join(places)}."
            self._out.add_caveat("stand-in", message, locations=places)
        return is_lacking

    def _uniforms(self, *names: str) -> Floats:
        """Over leaf and draw."""
        return np.stack([self._context.uniforms(*names, k) for k in self._context.grid.locations])

    def _sampler(self, model: IndicatorModel, name: str) -> Callable[[int], NDArray[np.float32]]:
        streams = partial(generator, self._context.seed, "risk", "alcohol", name)
        return model.sampler(self._years, self._context.draws, streams)

    def _at(self, rows: pd.DataFrame, values: Floats) -> Floats:
        """For each row, the value of its location in the nearest of the model's years."""
        place = self._context.locations.codes.get_indexer(pd.Index(rows["location"]))
        year = rows["year"].to_numpy() - self._model_years[0]
        return values[place, year.clip(0, len(self._model_years) - 1)]
