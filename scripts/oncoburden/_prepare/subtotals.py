"""Subtotal recalculation: verify totals over sex, age and codes, and take their parts out."""

from collections import Counter
from collections.abc import Callable
from functools import cache, partial, reduce
from operator import or_

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core import icd
from oncoburden._core.counts import COUNTED, Counts
from oncoburden._core.ledger import Account
from oncoburden._prepare import rounding, strata
from oncoburden._prepare.absent_ages import warn_of_absent_ages, years_possible
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.disagreements import report_disagreements, report_rounding
from oncoburden._prepare.pieces import OVERLAPPING, REPEATED, Pieces, Rules, take_apart
from oncoburden._prepare.sites_of_one_sex import in_the_sex_of_the_site

MISALIGNED = "totals whose age groups differ from those of their parts"
PART_SUPPRESSED = "codes of which another part is suppressed"

_COLUMNS = ["report", "stratum", "code", "count", "row"]
_FIFTH_CHARACTER = r"^([A-Za-z]\d\d|\d{3})\.?(\d)\d$"


def recalculate_subtotals(counts: Counts, code_map: CodeMap, account: Account) -> pd.DataFrame:
    """Cells that do not overlap: `report`, `stratum`, `code` and `count`, NaN if suppressed.

    What is left of a total keeps the ages or codes that its parts do not name.
    """
    tables = []
    for (source, measure), reports in counts.reports.groupby(["source", "measure"]):
        name, word = str(source), COUNTED[str(measure)]
        cells = counts.cells[counts.cells["report"].isin(reports.index)]
        books = _Books(str(measure), code_map)
        done = _all_pieces(reports, cells, books)
        base, differences = rounding.common_base(cells["count"]), books.differences()
        if rounding.is_noisy(base, differences, books.compared):
            report_rounding(name, word, base, differences, account)
            books = _Books(str(measure), code_map, base or rounding.PERTURBATION)
            done = _all_pieces(reports, rounding.without_blank_totals(cells, books.base), books)
        tables += done
        count_out = sum(table["count"].sum() for table in done)
        account.record(name, str(measure), cells["count"].sum(), count_out, books.drops)
        report_disagreements(name, word, books.base, books.differences(), account)
        if books.remainders:
            remainders = pd.concat(books.remainders, ignore_index=True)
            warn_of_absent_ages(name, str(measure), cells, remainders, code_map, account)
    pieces = _concat(tables).drop(columns="row")
    return pieces.sort_values(["report", "stratum", "code", "count"], ignore_index=True)


class _Books:
    """One attempt at one measure of a source, taken as rounded to `base` unless that is 0."""

    def __init__(self, measure: str, code_map: CodeMap, base: int = 0) -> None:
        self.measure, self.code_map, self.base = measure, code_map, base
        self.drops: Counter[str] = Counter()
        self.compared = 0
        self.remainders: list[pd.DataFrame] = []
        """What totals over sex and age leave for those that their parts do not name."""
        self.found: list[pd.DataFrame] = []

    def add(self, pieces: Pieces) -> pd.DataFrame:
        self.drops.update(pieces.drops)
        self.found.append(pieces.differences)
        self.compared += pieces.compared
        return pieces.table

    def settle(self, table: pd.DataFrame, count: pd.Series) -> pd.DataFrame:
        """Give the pieces the counts that they have once no remainder is negative."""
        self.drops[REPEATED] += table["count"].sum() - count.sum()
        return table.assign(count=count)

    def differences(self) -> pd.DataFrame:
        return pd.concat([t for t in self.found if len(t)] or self.found, ignore_index=True)


def _all_pieces(reports: pd.DataFrame, cells: pd.DataFrame, books: _Books) -> list[pd.DataFrame]:
    done = []
    for (coding, nested), alike in reports.groupby(["coding", "nested"]):
        complete = alike.index[alike["scope"] != ""]
        table = _with_strata(cells[cells["report"].isin(alike.index)], books)
        table = _over_strata(table, complete, str(coding), books)
        is_all_deaths = (table["code"] == icd.ALL_CAUSES) & (books.measure == "deaths")
        all_deaths, table = table[is_all_deaths], table[~is_all_deaths]
        if nested:
            table = _with_zeros(_set_aside_misaligned(table, str(coding), books), complete)
            table = _over_codes(table, str(coding), books)
        done.append(_under_all_causes(table, all_deaths, books))
    return done


def _concat(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Join cells. Sorted categories make the result independent of the order of the rows."""
    tables = [table for table in tables if len(table)] or [pd.DataFrame(columns=_COLUMNS)]
    tables = [table.astype({"stratum": "category", "code": "category"}) for table in tables]
    for name in ("stratum", "code"):
        labels = sorted({label for table in tables for label in table[name].unique()})
        for table in tables:
            table[name] = table[name].cat.set_categories(labels)
    joined = pd.concat([table[_COLUMNS] for table in tables], ignore_index=True)
    return joined.astype({"report": "int32", "count": "float64", "row": "int32"})


def _with_strata(cells: pd.DataFrame, books: _Books) -> pd.DataFrame:
    """Name each cell's stratum, and add up the cells that differ only in a fifth character."""
    grouped = cells.groupby(["sex", "age_start", "age_end"], observed=True)
    keys = grouped.size().index
    labels = [strata.describe(strata.stratum(sex, int(a), int(b))) for sex, a, b in keys]
    cells = cells.assign(stratum=pd.Categorical(labels)[grouped.ngroup().to_numpy()])
    codes = cells["code"].cat.categories.astype("str")
    is_long = cells["code"].isin(codes[codes.str.match(_FIFTH_CHARACTER)])
    if not is_long.any():
        return _concat([cells])
    long = cells[is_long]
    stems = long["code"].astype("str").str.replace(_FIFTH_CHARACTER, r"\1.\g<2>0", regex=True)
    joined = long.groupby(["report", "stratum", stems], observed=True)
    summed = joined["count"].sum(skipna=False).to_frame().assign(row=joined["row"].min())
    books.drops.update({PART_SUPPRESSED: joined["count"].sum()[summed["count"].isna()].sum()})
    return _concat([cells[~is_long], summed.reset_index()])


def _overlapping_strata(cells: pd.DataFrame) -> pd.DataFrame:
    """`report`, `stratum` and `other`, for different strata of one report that overlap."""
    present = cells[["report", "stratum"]].drop_duplicates()
    pairs = present.merge(present.rename(columns={"stratum": "other"}), on="report")
    return pairs[_relate(pairs, "stratum", "other", lambda a, b: a != b and _overlap(a, b))]


def _overlap(stratum: str, other: str) -> bool:
    return bool(strata.parse(stratum) & strata.parse(other))


def _contains(stratum: str, other: str) -> bool:
    return not strata.parse(other) & ~strata.parse(stratum)


def _relate(
    rows: pd.DataFrame, first: str, second: str, holds: Callable[[str, str], bool]
) -> NDArray[np.bool_]:
    """A relation between two columns, worked out once for each pair of values."""
    kinds = rows.groupby([first, second], observed=True)
    answers = [holds(a, b) for a, b in kinds.size().index]
    return np.array(answers, dtype=bool)[kinds.ngroup().to_numpy()]


def _over_strata(
    cells: pd.DataFrame, complete_reports: pd.Index, coding: str, books: _Books
) -> pd.DataFrame:
    overlaps = _overlapping_strata(cells)
    involved = cells["report"].isin(overlaps["report"])
    if not involved.any():
        return cells
    totals = overlaps[_relate(overlaps, "stratum", "other", _contains)]
    rows = _with_zeros(cells[involved], complete_reports, but=totals)
    groups = rows.groupby(["report", "code"], observed=True)
    sets = [strata.parse(label) for label in rows["stratum"].cat.categories]
    numbered = rows.assign(group=groups.ngroup(), set=rows["stratum"].cat.codes)
    is_rest = cache(strata.names_anyone)
    rules = Rules(is_rest=is_rest, binds=lambda total, rest: not is_rest(rest))
    pieces = take_apart(numbered, sets, rules, books.base)
    # Groups of sexes and ages cut through each other only as the two margins of one table.
    pieces.drops[REPEATED] += pieces.drops.pop(OVERLAPPING)
    table = books.add(pieces).join(groups.size().index.to_frame(index=False), on="group")
    table["members"] = in_the_sex_of_the_site(table, coding, books.code_map)
    positions, members = pd.factorize(table["members"])
    table["stratum"] = pd.Categorical([strata.describe(m) for m in members])[positions]
    is_named = np.array([is_rest(m) for m in members])[positions] & table["noise"].notna()
    named = table[is_named]
    remainders = named[named["members"] != named["within"]].assign(coding=coding)
    books.remainders.append(remainders[["members", "code", "coding", "count", "noise"]])
    if books.base:
        table = books.settle(table, _without_noise(table, remainders, books))
    return _concat([cells[~involved], table])


def _without_noise(table: pd.DataFrame, remainders: pd.DataFrame, books: _Books) -> pd.Series:
    """Counts in which no remainder of ages is negative, and each code keeps its sum."""
    # Where the cause cannot occur, a small remainder of either sign is its parts' rounding.
    is_noise = years_possible(remainders, books.measure, books.code_map) == 0
    is_noise &= remainders["count"] <= remainders["noise"]
    returned = remainders["count"][is_noise].reindex(table.index, fill_value=0.0)
    table = table.assign(count=table["count"] - returned)
    pool = table.groupby(["stratum", "code"], observed=True).ngroup()
    count, short = rounding.offset_shortfalls(table, pool)
    return rounding.give_to_parts(table.assign(count=count), returned - short, pool)


def _set_aside_misaligned(cells: pd.DataFrame, coding: str, books: _Books) -> pd.DataFrame:
    """A total cannot be reduced by parts that have other age groups, so it becomes unknown."""
    conflicts = _overlapping_strata(cells)
    if conflicts.empty:
        return cells
    keys = ["report", "stratum"]
    counted = cells[cells["count"] > 0].reset_index(names="position")
    parts = counted[[*keys, "code"]].rename(columns={"stratum": "other", "code": "part"})
    pairs = counted.merge(conflicts, on=keys).merge(parts, on=["report", "other"])
    pairs = pairs[_relate(pairs, "code", "part", lambda a, b: _is_wider(a, b, coding))]
    totals = cells.loc[pairs["position"].unique()]
    books.drops.update({MISALIGNED: totals["count"].sum()})
    left = {}
    for position, names in pairs.groupby("position")["part"].unique().items():
        taken = reduce(or_, (icd.parse(name, coding) for name in names))
        codes = icd.parse(str(totals.at[position, "code"]), coding) & ~taken
        left[position] = icd.describe(codes, coding) if codes else ""
    unknown = totals.assign(code=pd.Series(left, dtype="str"), count=np.nan)
    return _concat([cells.drop(totals.index), unknown[unknown["code"] != ""]])


def _is_wider(code: str, part: str, coding: str) -> bool:
    a, b = icd.parse(code, coding), icd.parse(part, coding)
    return bool(a & b) and (a.bit_count(), a, code) > (b.bit_count(), b, part)


def _with_zeros(
    cells: pd.DataFrame, complete_reports: pd.Index, but: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Write out the zeros that a report leaves out, so that no total takes in their ages or codes.

    `but` names strata that are totals themselves: a missing total is no zero.
    """
    complete = cells[cells["report"].isin(complete_reports)]
    keys = ["report", "stratum", "code"]
    places = complete[keys[:2]].drop_duplicates()
    if but is not None:
        places = places[
            ~pd.MultiIndex.from_frame(places).isin(pd.MultiIndex.from_frame(but[keys[:2]]))
        ]
    grid = places.merge(complete[keys[::2]].drop_duplicates())
    marked = grid.merge(complete[keys].drop_duplicates(), how="left", indicator=True)
    absent = marked[marked["_merge"] == "left_only"]
    return _concat([cells, absent.assign(count=0.0, row=0)])


def _over_codes(cells: pd.DataFrame, coding: str, books: _Books) -> pd.DataFrame:
    labels = cells["code"].cat.categories
    sets = [icd.parse(label, coding) for label in labels]
    groups = cells.groupby(["report", "stratum"], observed=True)

    @cache
    def spans_causes(codes: int) -> bool:
        return len(set(books.code_map.owner[coding][icd.members(codes)]) - {-1}) > 1

    rules = Rules(
        # Where groups cut through each other, keep those that lie within one cause.
        precedence=lambda codes: codes.bit_count() + icd.SIZE * spans_causes(codes),
        recovers=cache(partial(books.code_map.is_narrow, coding=coding)),
        # The rounding of one cause must not change another.
        binds=lambda total, rest: not spans_causes(total),
    )
    numbered = cells.assign(group=groups.ngroup(), set=cells["code"].cat.codes)
    table = books.add(take_apart(numbered, sets, rules, books.base))
    positions, members = pd.factorize(table["members"])
    table["code"] = pd.Categorical([icd.describe(m, coding) for m in members])[positions]
    if books.base and len(table):
        pool = pd.Series(positions, table.index)
        table = books.settle(table, rounding.offset_shortfalls(table, pool)[0])
    return _concat([table.join(groups.size().index.to_frame(index=False), on="group")])


def _under_all_causes(pieces: pd.DataFrame, totals: pd.DataFrame, books: _Books) -> pd.DataFrame:
    """Add what is left of the deaths from all causes, whose ages may be wider than the causes'."""
    counted = pieces[pieces["count"] > 0].groupby(["report", "stratum"], observed=True)["count"]
    parts = counted.agg(parts="sum", terms="size").rename_axis(["report", "other"]).reset_index()
    pairs = totals[["report", "stratum"]].reset_index(names="position").merge(parts, on="report")
    pairs = pairs[_relate(pairs, "stratum", "other", _overlap)]
    # A part that reaches outside the total's ages cannot be taken out of it.
    inside = pairs["parts"].where(_relate(pairs, "stratum", "other", _contains))
    taken = inside.groupby(pairs["position"]).sum(skipna=False).reindex(totals.index, fill_value=0)
    rest = (totals["count"] - taken).clip(lower=0)
    books.drops.update({REPEATED: (totals["count"] - rest).sum()})
    books.drops.update({MISALIGNED: totals.loc[taken.isna(), "count"].sum()})
    terms = pairs.groupby("position")["terms"].sum().reindex(totals.index, fill_value=0)
    checked = totals[["row"]].assign(total=totals["count"], parts=taken, terms=terms, has_rest=True)
    books.found.append(checked[checked["parts"] > checked["total"] + 0.5])
    return _concat([pieces, totals.assign(code=icd.OTHER_CAUSES, count=rest)])
