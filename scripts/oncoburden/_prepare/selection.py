"""The data of the mortality models: one source for each population and year."""

import numpy as np
import pandas as pd
from scipy.special import logit

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._prepare.candidates import by_year
from oncoburden._prepare.sieve import CELL, Sieve, by_detail
from oncoburden._settings.prepare import PrepareSettings
from oncoburden._stats.robust import madn

INCOMPLETE = "vital registration that is too incomplete"
GARBLED = "vital registration with too much major garbage"
AUTOPSY_CAUSE = "a cause that verbal autopsy cannot tell"
REGISTRY_DEATHS = "a registry's deaths, which serve only the mortality-to-incidence ratio"
NO_POPULATION = "the population covered is unknown"
NO_DENOMINATOR = "all-cause deaths are unknown"
ABOVE_ALL_DEATHS = "more than all the deaths of that age and sex"
HAS_REGISTRATION = "representative vital registration covers the same year"


def drop_poor_registration(sieve: Sieve, quality: pd.DataFrame, settings: PrepareSettings) -> None:
    """Also gives the cells their `completeness`, NaN if it is unknown or does not apply.

    An extract that cannot be measured is as good as the same registration is in other sources.
    """
    cells, measures = sieve.kept, ["completeness", "garbage_share"]
    own = quality.set_index(["source", "report"])[measures]
    people = ["location", "population", "subgroup", "year"]
    elsewhere = sieve.unexcluded(by_year(quality)).groupby(people)[measures].mean()
    own, elsewhere = (
        table.reindex(pd.MultiIndex.from_frame(cells[table.index.names])).set_axis(cells.index)
        for table in (own, elsewhere)
    )
    cells[measures] = own.fillna(elsewhere[cells["kind"] == "vital_registration"]).astype(float)
    sieve.drop(sieve.kept["completeness"] < settings.min_completeness, INCOMPLETE)
    sieve.drop(sieve.kept["garbage_share"] > settings.max_garbage_share, GARBLED)


def select_for_mortality(
    sieve: Sieve, all_causes: pd.DataFrame, settings: PrepareSettings, account: Account
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Deaths with their sample sizes, and cases with their person-years."""
    _drop_unusable_deaths(sieve, all_causes, settings, account)
    is_case = sieve.kept["measure"] == "incidence"
    sieve.drop(is_case & ~(sieve.kept["person_years"] > 0), NO_POPULATION)
    _report_mixed_redistribution(sieve.kept, account)

    unit = [*CELL, "measure"]
    sieve.prefer_whole_populations(unit)
    sieve.drop_nested_registries([*unit, "source"])
    sieve.keep_best([*unit, "source", "population"], ["report"], by_detail(sieve.kept))
    # A source's local registries are pooled. Two sources' may overlap, so only one is used.
    cells = sieve.kept
    series = [key for key in unit if key != "age"]
    people = cells.groupby([*series, "source"], observed=True)["person_years"].transform("sum")
    ranks = by_detail(cells)
    ranks.insert(1, "fewer_people", -people.where(cells["is_local"], 0.0).round())
    ranks.insert(0, "is_autopsy", cells["kind"] == "verbal_autopsy")
    sieve.keep_best(unit, ["source"], ranks)

    cells = sieve.kept
    is_incomplete = cells["completeness"] < settings.representative_completeness
    cells["representative"] = ~cells["is_local"] & ~is_incomplete
    is_registered = cells["representative"] & (cells["kind"] == "vital_registration")
    has_registration = is_registered.groupby([cells[k] for k in CELL], observed=True)
    is_case = cells["measure"] == "incidence"
    sieve.drop(is_case & has_registration.transform("any"), HAS_REGISTRATION)
    sieve.close(account)

    is_case = sieve.kept["measure"] == "incidence"
    deaths = _pooled(
        sieve.kept[~is_case],
        ["kind"],
        {"count": "deaths", "before": "deaths_before", "garbage": "garbage", "n": "sample_size"},
    )
    # A cause can lose its unspecified subsites to others, and the models know only of additions.
    deaths["deaths_before"] = deaths["deaths_before"].clip(upper=deaths["deaths"])
    deaths["redistribution_sd"] = redistribution_sd(deaths)
    cases = _pooled(sieve.kept[is_case], [], {"count": "cases", "person_years": "person_years"})
    return deaths, cases


def _drop_unusable_deaths(
    sieve: Sieve, all_causes: pd.DataFrame, settings: PrepareSettings, account: Account
) -> None:
    """Also gives deaths their sample size `n`: the source's own all-cause deaths, else those of
    the same registration in another source, else those expected at its completeness."""
    is_death = sieve.kept["measure"] == "deaths"
    sieve.drop(is_death & (sieve.kept["kind"] == "registry"), REGISTRY_DEATHS)
    is_autopsy = sieve.kept["kind"] == "verbal_autopsy"
    if is_autopsy.any():
        accepted = ", ".join(settings.verbal_autopsy_causes) or "no cause"
        account.notify("verbal autopsy", f"It is used for {accepted}. GBD's list is unreleased.")
    sieve.drop(
        is_autopsy & ~sieve.kept["cause"].isin(settings.verbal_autopsy_causes), AUTOPSY_CAUSE
    )

    cells, keys = sieve.kept, ["location", "year", "sex", "age"]
    is_registration = cells["kind"] == "vital_registration"
    lent = sieve.unexcluded(all_causes).groupby(keys, observed=True)["all_causes"].max()
    borrowed = pd.Series(
        lent.reindex(pd.MultiIndex.from_frame(cells[keys])).to_numpy(), cells.index
    )
    counted = cells["all_causes"].fillna(borrowed.where(is_registration & ~cells["is_local"]))
    expected = cells["expected_deaths"] * cells["completeness"].fillna(1.0)
    cells["n"] = counted.fillna(expected.where(is_registration))
    is_assumed = counted.isna() & cells["completeness"].isna() & cells["n"].notna()
    for source, rows in cells[is_assumed].groupby("source", observed=True):
        account.notify(
            str(source),
            f"No source has all-cause deaths for {len(rows[keys[:2]].drop_duplicates())} of its "
            "location-years. Registration there is taken to be complete.",
        )
    sieve.drop((cells["measure"] == "deaths") & ~(cells["n"] > 0), NO_DENOMINATOR)
    sieve.drop(sieve.kept["count"] > sieve.kept["n"] * (1 + 1e-9), ABOVE_ALL_DEATHS)


def _report_mixed_redistribution(cells: pd.DataFrame, account: Account) -> None:
    """Warn of series that are redistributed in some years only, which makes a false trend."""
    whole = cells[(cells["measure"] == "deaths") & ~cells["is_local"]]
    is_raw = (whole["ill_defined"] == "absent").rename("is_raw")
    keys = ["cause", "location", "year"]
    totals = whole.groupby([*keys, is_raw, "source", "report"], observed=True)["count"].sum()
    by_state = totals.groupby([*keys, "is_raw"], observed=True).max().unstack()
    by_state = by_state.reindex(columns=[False, True]).set_axis(["redistributed", "raw"], axis=1)
    for cause, table in by_state.groupby("cause", observed=True):
        has = table["redistributed"].notna().groupby("location", observed=True)
        mixed = has.any() & ~has.all()
        both = table.dropna().sum()
        if mixed.any():
            ratio = both["redistributed"] / both["raw"] if both["raw"] else None
            gap = f" Where both kinds exist they differ by {ratio - 1:+.0%}." if ratio else ""
            account.notify(
                str(cause),
                f"Deaths in {', '.join(mixed.index[mixed])} are redistributed in some years only, "
                f"which bends their trends.{gap} Supply files with ill-defined codes for all "
                "years, or exclude one of the sources there.",
            )


def _pooled(cells: pd.DataFrame, labels: list[str], sums: dict[str, str]) -> pd.DataFrame:
    keys = [*CELL, "source", *labels]
    grouped = cells.groupby(keys, observed=True)
    table = grouped[list(sums)].sum().rename(columns=sums)
    table["representative"] = grouped["representative"].all()
    texts = dict.fromkeys(["cause", "location", "sex", "source", *labels], "str")
    return table.reset_index().astype({**texts, "year": "int64", "age": "int64"})


def redistribution_sd(deaths: pd.DataFrame) -> pd.Series:
    """The SD of logit q, where q is the share of deaths that redistribution added.

    It is the MADN, by cause, sex and age, of logit q about each location's own median.
    """
    added = (1 - deaths["deaths_before"] / deaths["deaths"]).where(deaths["deaths"] > 0, 0.0)
    was_added = added > 1e-9
    rows = deaths[was_added & (added < 1)].assign(logit=lambda r: logit(added[r.index]))
    series = rows.groupby(["cause", "sex", "age", "location"])["logit"]
    rows = rows.assign(residual=rows["logit"] - series.transform("median"))
    rows = rows[series.transform("size") > 1]
    keys = ["cause", "sex", "age"]
    table = rows.groupby(keys)["residual"].agg(lambda values: float(madn(values.to_numpy())))
    spread = table.reindex(pd.MultiIndex.from_frame(deaths[keys])).to_numpy(dtype=float)
    typical = float(table.median()) if len(table) else 0.0
    return pd.Series(np.nan_to_num(spread, nan=typical) * was_added, index=deaths.index)


def require_data(causes: list[str], what: str, account: Account, *tables: pd.DataFrame) -> None:
    for cause in causes:
        if not any((table["cause"] == cause).any() for table in tables):
            reasons = sorted({reason for entry in account.entries for reason in entry.drops})
            dropped = f" Data were dropped for: {'; '.join(reasons)}." if reasons else ""
            raise InputError(
                f"no source is left with {what} for {cause} in the study's years and places."
                f"{dropped} Add a source, or take {cause} out of `causes`."
            )
