"""Points with another case definition, adjusted to the indicator's own."""

import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._settings.survey_sources import INDICATORS

SURVEY = ["source", "survey", "location", "year"]
CELL = [*SURVEY, "sex", "age_start", "age_end"]

_MIN_PAIRS = 2


def matched_pairs(points: pd.DataFrame) -> pd.DataFrame:
    """The alternative points whose survey has a `reference` for the same cell."""
    keys = ["indicator", *CELL]
    is_reference = points["definition"] == ""
    reference = points.loc[is_reference, [*keys, "value", "variance"]].rename(
        columns={"value": "reference", "variance": "reference_variance"}
    )
    return points[~is_reference].merge(reference, on=keys)


def in_surveys_of(points: pd.DataFrame, others: pd.DataFrame) -> pd.Series:
    """Whether each point's survey is also that of one of `others`."""
    own, theirs = (pd.MultiIndex.from_frame(table[SURVEY]) for table in (points, others))
    return pd.Series(own.isin(theirs), points.index)


def crosswalk(points: pd.DataFrame, account: Account) -> pd.DataFrame:
    """One indicator's points, all by its own definition: reference = β · alternative.

    An adjusted point's variance gains that of β and of the pairs about the line. A survey gives one
    definition only: its own if it has it, or else the one that predicts it best.
    """
    pairs = matched_pairs(points)
    kept = points[points["definition"] == ""]
    fits = []
    for definition, own in points[points["definition"] != ""].groupby("definition"):
        indicator = own["indicator"].iloc[0]
        x, y = pairs.loc[pairs["definition"] == definition, ["value", "reference"]].to_numpy().T
        if len(x) < _MIN_PAIRS or not x @ y:
            account.notify(
                indicator,
                f'Not used: {len(own):,} points of the definition "{definition}", because too few '
                "surveys give it beside the indicator's own for the same sex and age.",
            )
            continue
        slope = x @ y / (x @ x)
        slope_variance = ((y - slope * x) ** 2).sum() / (len(x) - 1) / (x @ x)
        fits.append((slope_variance * (1 + len(x)), slope, slope_variance, len(x), own))
    for scatter, slope, slope_variance, count, own in sorted(fits, key=lambda f: f[0] / f[1] ** 2):
        indicator, definition = own[["indicator", "definition"]].iloc[0]
        needed = own[~in_surveys_of(own, kept)]
        if needed.empty:
            continue
        value = needed["value"]
        variance = needed["variance"]
        if INDICATORS[indicator].is_proportion:
            variance = variance.fillna(value * (1 - value) / needed["size"])
        adjusted = needed.assign(
            definition="",
            value=(slope * value).clip(upper=INDICATORS[indicator].greatest),
            variance=slope**2 * variance + scatter * value**2,
            sd=slope * needed["sd"],
        )
        kept = pd.concat([kept, adjusted])
        account.notify(
            indicator,
            f'{len(needed):,} points of the definition "{definition}" are multiplied by '
            f"{slope:.3f} (standard error {slope_variance**0.5:.3f}, from {count:,} pairs).",
        )
    return kept.reset_index(drop=True)
