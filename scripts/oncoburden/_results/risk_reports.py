"""From the risks' folders to the tables `attributable/` and `exposure/`."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from oncoburden._core.artefacts import read_table
from oncoburden._core.draws import DrawGrid
from oncoburden._fractions.caveats import EXPOSURE, KINDS, label
from oncoburden._fractions.folder import RiskFolder
from oncoburden._fractions.joint import CauseRisks
from oncoburden._fractions.summary_exposure import open_sev
from oncoburden._results.attributable import (
    Burden,
    Combination,
    Flags,
    Reporting,
    attribute,
)
from oncoburden._results.risk_tables import (
    ATTRIBUTABLE_COLUMNS,
    EXPOSURE_COLUMNS,
    defined_cells,
    long_table,
    text,
)
from oncoburden._results.strata import REPORTED_SEXES
from oncoburden._results.summaries import METRICS, STATISTICS


def write_attributable(
    causes: Sequence[CauseRisks],
    burden: Burden,
    years: Sequence[int],
    reporting: Reporting,
    path: str | Path,
    simulated: bool,
) -> None:
    """Write the attributable burden of one cause, or of a sum of several, for every risk."""
    alike: dict[tuple[tuple[str, ...], ...], list[str]] = {}
    for slug in causes[0].hierarchy:
        alike.setdefault(tuple(tuple(cause.members(slug)) for cause in causes), []).append(slug)
    alike.pop(((),) * len(causes), None)
    caveats = {
        slug: _labels(np.any([cause.caveats(slug) for cause in causes], axis=0), reporting)
        for slugs in alike.values()
        for slug in slugs
    }
    axes = {"measure": burden.measures, "metric": METRICS, **_axes(reporting)}
    with ExitStack() as stack:
        joints = {cause.cause: stack.enter_context(cause.open()) for cause in causes}
        combinations = [
            Combination(
                tuple(slugs),
                {c: partial(joints[c], own) for c, own in zip(joints, members, strict=True) if own},
                np.any([cause.estimated(slugs[0]) for cause in causes], axis=0),
            )
            for members, slugs in alike.items()
        ]
        append = stack.enter_context(long_table(path, ATTRIBUTABLE_COLUMNS, simulated))
        for year, combination, summary in attribute(burden, combinations, reporting):
            columns, place = defined_cells(summary, axes)
            for slug in combination.risks:
                append(
                    columns | {"caveats": text(place, caveats[slug])}, risk=slug, year=years[year]
                )


def write_exposure(
    folder: RiskFolder, grid: DrawGrid, reporting: Reporting, path: str | Path, simulated: bool
) -> None:
    """Write a risk's own measures of exposure by location, and its SEV for all places."""
    flags = np.zeros((len(grid.locations), len(KINDS)), dtype=bool)
    for caveat in folder.caveats:
        if caveat.kind != "counterfactual" and any(
            map(caveat.concerns, [EXPOSURE, *folder.missing])
        ):
            flags[
                np.isin(grid.locations, caveat.locations or grid.locations),
                KINDS.index(caveat.kind),
            ] = True
    caveats = _labels(flags, reporting)
    with (
        long_table(path, EXPOSURE_COLUMNS, simulated) as append,
        open_sev(folder, grid.locations) as (estimated, sexes, sev),
    ):
        own = read_table(folder.path / "exposure.parquet")
        place = pd.Index(reporting.places.names).get_indexer(pd.Index(own["location"]))
        columns = {"caveats": text(place, caveats)}
        for name in own.columns:
            if name in ("year", *STATISTICS):
                columns[name] = pa.array(own[name])
            else:
                codes, labels = pd.factorize(own[name])
                columns[name] = text(codes, labels.tolist())
        append(columns)
        for year in range(len(grid.years) if estimated.any() else 0):
            summary = 100 * reporting.rates(sev, year, grid.draws)
            summary[~reporting.is_reported(estimated)] = np.nan
            summary[:, ~np.append(sexes, sexes.all())] = np.nan
            columns, place = defined_cells(summary, _axes(reporting))
            columns["caveats"] = text(place, caveats)
            append(columns, quantity="sev", unit="percent", year=grid.years[year])


def _axes(reporting: Reporting) -> dict[str, Sequence[str]]:
    return {"location": reporting.places.names, "sex": REPORTED_SEXES, "age": reporting.strata.ages}


def _labels(by_leaf: Flags, reporting: Reporting) -> list[str]:
    """The text of `caveats` for each place. An aggregate has those of all its locations."""
    return [label(flags) for flags in reporting.places.totals(by_leaf.astype(float)) > 0]
