"""Splitting wide ages, joint sexes and groups of causes by reference rates × own population."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._prepare import strata
from oncoburden._prepare.code_map import CodeMap, Group
from oncoburden._prepare.mapping import CELL, Mapped, describe_reports
from oncoburden._prepare.reference_rates import RARE_LEUKAEMIAS
from oncoburden._prepare.subsites import Subsites
from oncoburden._reference.packages import RESIDUAL_CAUSE

Array = NDArray[np.float64]

# A cause counts as split from a group, or guessed, if more than this share of it is.
_MATERIAL_SHARE = 0.2
_CHUNK = 100_000


class GroupRates:
    """The reference rates of the categories within each of a source's groups of codes."""

    def __init__(self, source: Mapped, reference: xr.Dataset, code_map: CodeMap) -> None:
        groups = source.groups
        will_redistribute = bool((source.reports["ill_defined"] == "present").any())
        self.categories: list[NDArray[np.intp]] = []
        self.rates: list[Array] = []
        self.is_guess = np.zeros(len(groups), dtype=bool)
        rates, estimated, weights = (
            {measure: reference[name].sel(measure=measure) for measure in set(groups["measure"])}
            for name in ("rate", "is_estimated", "code_weight")
        )
        rows = groups[["measure", "coding", "code"]].itertuples(index=False)
        for position, (measure, coding, code) in enumerate(rows):
            group = code_map.group(measure, coding, code)
            categories = np.array(group.categories, dtype=np.intp)
            share: NDArray[Any] = np.ones(len(categories))
            if len(categories) > 1:
                weight = weights[measure].sel(coding=coding).to_numpy()[group.members]
                share = np.bincount(code_map.owner[coding][group.members], weight)[categories]
                known = estimated[measure].to_numpy()[categories]
                is_cause = code_map.is_cause[categories]
                self.is_guess[position] = group.is_wide or (is_cause & ~known).any()
                if group.is_wide:
                    # Garbage that nobody tabulates must not be made up and then redistributed.
                    share *= known | is_cause
                    # Nor does a cause that is listed beside the group get a sliver of it.
                    telling = group.members[~code_map.ends_specified(coding)[group.members]]
                    required = code_map.required_codes(measure, coding)[telling]
                    share *= required[:, categories].any(axis=0) | ~is_cause
                elif is_cause.any() and not will_redistribute:
                    # The C14 within C00-C14 belongs to the group's causes all the same.
                    stays = _stay_apart(group, known, code_map.owner[coding])
                    share *= is_cause | (stays & ~self.is_guess[position])
            self.categories.append(categories)
            self.rates.append(rates[measure].to_numpy()[..., categories] * share)

    def totals(self, shape: tuple[int, ...]) -> Array:
        """Over group, sex and age."""
        return np.array([rate.sum(axis=2) for rate in self.rates]).reshape(-1, *shape)


def _stay_apart(group: Group, known: NDArray[np.bool_], owner: NDArray[np.intp]) -> NDArray[Any]:
    """Over a group's categories: unspecified subsites whose share goes to their site later."""
    return np.array(
        [
            category in group.sites
            and (has_rate or np.isin(owner[group.sites[category]], group.categories).any())
            for category, has_rate in zip(group.categories, known, strict=True)
        ]
    )


def split_age_sex(
    source: Mapped, reference: xr.Dataset, code_map: CodeMap, account: Account
) -> xr.Dataset:
    """`count` over series, sex and age. A series is one `group` of codes in one report."""
    person_years = source.reports["person_years"].to_numpy()
    own_death_rate = source.reports["all_cause_rate"].to_numpy()
    rates = GroupRates(source, reference, code_map).totals(person_years.shape[1:])
    is_other = (source.groups["category"] == code_map.categories[code_map.other]).to_numpy()
    labels = source.cells["stratum"].astype("category")
    reach = strata.reach(labels.cat.categories)
    by_series = source.cells.groupby(["report", "group"])
    series = by_series.size().index.to_frame(index=False)
    cells = source.cells.assign(series=by_series.ngroup(), stratum=labels.cat.codes)

    split = np.zeros((len(series), *person_years.shape[1:]))
    flat_reach = reach.reshape(len(reach), len(SEXES) * len(AGES))
    is_exact = ((flat_reach > 0).sum(axis=1) == 1)[cells["stratum"]]
    exact, wide = cells[is_exact], cells[~is_exact]
    sex, age = np.divmod(flat_reach.argmax(axis=1)[exact["stratum"]], len(AGES))
    np.add.at(split, (exact["series"].to_numpy(), sex, age), exact["count"].to_numpy())
    for first in range(0, len(wide), _CHUNK):
        rows = wide.iloc[first : first + _CHUNK]
        report, group = rows["report"].to_numpy(), rows["group"].to_numpy()
        people = person_years[report] * reach[rows["stratum"]]
        rate = np.where(is_other[group, None, None], own_death_rate[report], rates[group])
        rate = np.where(np.isnan(rate), rates[group], rate)
        expected = people * rate
        # A count that is impossible throughout its stratum stays there, to be recoded.
        expected = np.where(expected.any(axis=(1, 2), keepdims=True), expected, people)
        scale = rows["count"].to_numpy() / expected.sum(axis=(1, 2))
        np.add.at(split, rows["series"].to_numpy(), expected * scale[:, None, None])

    reports = describe_reports(source.reports)
    for (name, measure), alike in reports.groupby(["source", "measure"]):
        count_in = cells.loc[cells["report"].isin(alike.index), "count"].sum()
        count_out = split[series["report"].isin(alike.index)].sum()
        account.record(str(name), str(measure), count_in, count_out)
    _report_borrowed_patterns(source, wide, reference, code_map, account)
    return xr.Dataset(
        {"count": (("series", "sex", "age"), split)},
        {f"{name}_of": ("series", series[name].to_numpy()) for name in ("report", "group")},
    )


def _report_borrowed_patterns(
    source: Mapped, wide: pd.DataFrame, reference: xr.Dataset, code_map: CodeMap, account: Account
) -> None:
    groups = source.groups.iloc[wide["group"].unique()]
    causes = np.array(code_map.categories)[code_map.is_cause]
    for measure, names in groups.groupby("measure")["category"].unique().items():
        known = reference["is_estimated"].sel(measure=measure).to_series()
        if borrowed := sorted(name for name in names if name in causes and not known[name]):
            account.notify(
                str(source.reports["source"].to_numpy()[0]),
                f"No source has {measure} by five-year age for {', '.join(borrowed)}, so wide ages "
                "are split by the average cancer's pattern, or failing that by all deaths'.",
            )


def split_causes(
    source: Mapped, split: xr.Dataset, reference: xr.Dataset, code_map: CodeMap, account: Account
) -> xr.Dataset:
    """The reports with `count` over report, sex, age and category.

    Over report and category, `is_coarse` marks those split from a group, and `guessed` is the count
    from groups too wide to split or without reference rates. Much of that makes a cause unobserved.
    Unspecified subsites are counted in their site's causes, and again under `unspecified`.
    `recoded` is the count at ages or in a sex that the cause cannot have.
    """
    rates = GroupRates(source, reference, code_map)
    counts = np.zeros(source.reports["observed"].shape)
    from_groups, guessed = np.zeros(counts[:, 0, 0].shape), np.zeros(counts.shape)
    place = {name: ("report", source.reports[name].to_numpy()) for name in ("measure", "location")}
    levels = reference["level"].sel({k: xr.Variable(*v) for k, v in place.items()}).to_numpy()
    subsites = Subsites(source, reference, code_map)
    values, report_of = split["count"].to_numpy(), split["report_of"].to_numpy()
    for group, at in pd.Series(report_of).groupby(split["group_of"].to_numpy()).indices.items():
        position = int(group)  # type: ignore[call-overload]
        categories, rate = rates.categories[position], rates.rates[position]
        rate = np.where(rate.any(axis=2, keepdims=True), rate, code_map.is_cause[categories] + 1e-9)
        weights = rate * _own_mix(
            levels[report_of[at]][:, categories], code_map.is_cause[categories]
        )
        shares = weights / weights.sum(axis=3, keepdims=True)
        for category, share in zip(categories, np.moveaxis(shares, 3, 0), strict=True):
            part = values[at] * share
            is_guess = rates.is_guess[position]
            if not is_guess and subsites.holds_back(position, category, report_of[at], part):
                continue
            counts[report_of[at], :, :, category] += part
            from_groups[report_of[at], category] += part.sum(axis=(1, 2)) * (len(categories) > 1)
            if is_guess:
                guessed[report_of[at], :, :, category] += part
    from_groups += subsites.share_out(counts)

    observed = source.reports["observed"].to_numpy()
    is_solid = ((guessed - _MATERIAL_SHARE * counts) * observed).sum(axis=(1, 2)) <= 0
    recoded = np.zeros(from_groups.shape)
    is_coarse = from_groups > _MATERIAL_SHARE * counts.sum(axis=(1, 2))
    for (name, measure), alike in describe_reports(source.reports).groupby(["source", "measure"]):
        rows = alike.index.to_numpy()
        counts[rows], recoded[rows] = _recode_impossible(counts[rows], str(measure), code_map)
        count_in = values[np.isin(report_of, rows)].sum()
        account.record(str(name), str(measure), count_in, counts[rows].sum())
        if (moved := recoded[rows].sum()) >= 0.5:
            account.notify(
                str(name),
                f"{measure}: {moved:,.0f} at an age or sex in which their cause is not estimated "
                f"are counted as {RESIDUAL_CAUSE}.",
            )
    _report_rare_leukaemias(source, from_groups, reference, code_map, account)
    by_category = ("report", "category")
    return source.reports.assign(
        count=((*CELL, "category"), counts),
        observed=source.reports["observed"] & xr.DataArray(is_solid, dims=by_category),
        is_coarse=(by_category, is_coarse),
        guessed=(by_category, guessed.sum(axis=(1, 2))),
        recoded=(by_category, recoded),
        unspecified=subsites.movable(),
    )


def _report_rare_leukaemias(
    source: Mapped, from_groups: Array, reference: xr.Dataset, code_map: CodeMap, account: Account
) -> None:
    position = code_map.categories.index(RARE_LEUKAEMIAS)
    of_cases = (source.reports["measure"] == "incidence").to_numpy()
    if reference["has_rate_of_deaths"][position] and from_groups[of_cases, position].any():
        account.notify(
            RARE_LEUKAEMIAS,
            "No registry lists it alone, so its death rates stand in for its incidence in "
            "splitting groups of leukaemias. Its cases are likely to be too few.",
        )


def _own_mix(levels: Array, is_cause: NDArray[np.bool_]) -> Array:
    """A location's own levels of a group's categories, if it has them for all its causes."""
    is_known = np.isfinite(levels[:, is_cause]).all(axis=1, keepdims=True)
    return np.where(is_known & np.isfinite(levels), levels, 1.0)[:, None, None, :]


def _recode_impossible(counts: Array, measure: str, code_map: CodeMap) -> tuple[Array, Array]:
    allowed = code_map.allowed(measure)
    impossible = counts * ~allowed
    counts = counts * allowed
    counts[..., code_map.categories.index(RESIDUAL_CAUSE)] += impossible.sum(axis=-1)
    return counts, impossible.sum(axis=(1, 2))
