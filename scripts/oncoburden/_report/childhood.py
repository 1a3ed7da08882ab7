"""Cancer in children, by group, age and SDI, as in Force et al. 2019."""

from collections.abc import Mapping, Sequence

import pandas as pd
import xarray as xr

from oncoburden._core.grid import age_range
from oncoburden._reference.causes import ALL_CANCERS, LEUKAEMIA, modelled_causes
from oncoburden._report import charts, drawing, wording
from oncoburden._report.burden_figures import add_rate_against_sdi
from oncoburden._report.burden_tables import burden_columns, table_of
from oncoburden._report.cubes import age_groups, labels_of, main_measures, pick
from oncoburden._report.part import Part
from oncoburden._report.tables import PrintedRow

_ADULT = 20


def childhood_range(age_ranges: Sequence[str]) -> str | None:
    """The widest reported range that runs from birth to at most 19."""
    spans = {age_range(label): label for label in age_ranges}
    young = [span for span in spans if span[0] == 0 and span[1] <= _ADULT]
    return spans[max(young)] if young else None


def disjoint_groups(causes: Sequence[str], sums: Mapping[str, Sequence[str]]) -> list[str]:
    """The user's groups, as far as they do not overlap, and the causes that are in none."""
    groups, taken = [], set[str]()
    for name, members in sums.items():
        is_built_in = name.removesuffix("_partial") in (ALL_CANCERS, LEUKAEMIA)
        if not is_built_in and taken.isdisjoint(members):
            groups.append(name)
            taken.update(members)
    return groups + [cause for cause in causes if cause in set(modelled_causes()) - taken]


def add_childhood(
    part: Part,
    levels: xr.DataArray,
    sums: Mapping[str, Sequence[str]],
    age: str,
    sdi: pd.Series | None,
) -> None:
    """`levels` are for both sexes in the report's year, over `cause` too."""
    scope, causes, measures = part.scope, labels_of(levels, "cause"), main_measures(levels)
    counts = pick(levels, measure=measures[-1], metric="number", statistic="val")
    whole = pick(counts, location=scope.places.top, cause=disjoint_groups(causes, sums))
    sizes = pick(whole, age=age).to_series()
    groups = sizes[sizes > 0].sort_values(ascending=False).index.tolist()
    if not groups:
        return
    total = [cause for cause in causes if cause.startswith(ALL_CANCERS) and cause in sums][:1]
    who = f"both sexes, {wording.ages_of(age)}, {scope.year}"
    own = pick(levels, location=scope.places.top, cause=total + groups)
    columns = burden_columns(own, None, measures, age, wording.standardised(age))
    labels = [PrintedRow([wording.cause_name(c)], strong=c in total) for c in total + groups]
    title = f"Childhood cancer by group: {scope.whole}, {who}"
    part.add_table(table_of("childhood", title, "Group", labels, columns))

    if len(groups) > 1:
        by_age = pick(whole, cause=groups, age=[*age_groups(age), age])
        _add_shares(part, "age", by_age, f"age, {scope.whole}, both sexes, {scope.year}")
        if quintiles := scope.places.quintiles:
            by_sdi = pick(counts, cause=groups, age=age, location=[scope.places.top, *quintiles])
            _add_shares(part, "location", by_sdi, f"SDI quintile, {who}")
    if sdi is not None and (total or len(groups) == 1):
        cause = (total or groups)[0]
        part.subject = wording.cause_name(cause)
        add_rate_against_sdi(part, pick(levels, cause=cause).expand_dims(sex=["both"]), sdi, age)


def _add_shares(part: Part, dim: str, counts: xr.DataArray, by: str) -> None:
    table = pd.DataFrame(counts.transpose(dim, "cause").to_pandas())
    shares = 100 * table.div(table.sum(axis="columns"), axis="index")
    rows = pd.DataFrame({"val": table.stack(), "percent": shares.stack()}).reset_index()
    drawn = shares.rename(columns=wording.cause_name)
    drawn.index = drawn.index.map(wording.ages_of if dim == "age" else part.scope.places.name)
    if drawn.shape[1] > (most := len(drawing.FILLS)):
        rest = drawn.iloc[:, most - 1 :].sum(axis="columns")
        drawn = drawn.iloc[:, : most - 1].assign(**{"The remaining groups": rest})
    measure = wording.running(counts["measure"].item())
    sheet = charts.stacks({"": drawn}, f"% of {measure} from these groups", drawing.FILLS)
    title = f"Childhood cancer: each group's share of {measure} by {by}"
    name = "childhood_by_age" if dim == "age" else "childhood_by_sdi"
    part.add_figure(name, title, sheet, rows, ["Shares are of the means, and have no intervals."])
