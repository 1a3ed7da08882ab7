"""Where the numbers come from: the sources, their use, the ledger, the notices and the versions."""

import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from oncoburden import __version__
from oncoburden._report import charts, drawing, wording
from oncoburden._report.evidence import MATCHED
from oncoburden._report.part import Part
from oncoburden._report.tables import PrintedTable

_LIBRARIES = ("snakemake", "numpy", "scipy", "pandas", "xarray", "statsmodels", "matplotlib")
_DOUBTFUL = r"stand-in|stands? in|fallback|unverified|recalled|inferred|unreleased|imputed"
_USES = {
    **wording.KINDS,
    MATCHED: "Mortality-to-incidence ratios",
    "deaths": "Deaths",
    "incidence": "Cases",
}


def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in _LIBRARIES}
    return {"oncoburden": __version__, "Python": platform.python_version(), **libraries}


def settings_text(study: Mapping[str, Any]) -> str:
    """Addresses of downloads are left out, since they can hold a key."""
    sources = {
        name: {key: value for key, value in source.items() if "download" not in key and value}
        for name, source in study["sources"].items()
    }
    return yaml.safe_dump({**study, "sources": sources}, sort_keys=False, allow_unicode=True)


def stand_ins(notices: pd.DataFrame) -> pd.DataFrame:
    """The notices about values that were not observed or could not be checked."""
    doubtful = notices[notices["message"].str.contains(_DOUBTFUL, case=False)]
    subjects = doubtful.groupby("message", sort=False)["subject"].unique().map(", ".join)
    return subjects.reset_index()


def sources_table(sources: Mapping[str, Mapping[str, Any]], coverage: pd.DataFrame) -> PrintedTable:
    rows = []
    for name, source in sources.items():
        used = coverage[coverage["source"] == name]
        use = "; ".join(_USES.get(kind, kind) for kind in used["kind"].unique())
        if not use:
            role = source["role"]
            use = "Counts, in preparation only" if role == "counts" else wording.as_words(role)
        years = "–".join(map(str, sorted({used["year"].min(), used["year"].max()})))
        extent = (used["location"].nunique(), years) if len(used) else ("", "")
        rows.append((name, use, source["reader"], *extent, ", ".join(source["files"])))
    columns = ["Source", "Use", "Reader", "Locations", "Years", "Files"]
    note = "Locations and years are those of the cases and deaths that were used."
    return PrintedTable.of("sources", "Sources", pd.DataFrame(rows, columns=columns), note)


def ledger_table(ledger: pd.DataFrame) -> PrintedTable:
    counts = ledger[["count_in", "count_out", "dropped"]].map("{:,.0f}".format)
    texts = pd.concat([ledger[["source", "measure", "step"]], counts, ledger["reason"]], axis=1)
    texts.columns = pd.Index(["Source", "Measure", "Step", "In", "Out", "Dropped", "Reasons"])
    note = "Counts are of all locations and causes in a source. In equals out plus dropped."
    return PrintedTable.of("ledger", "Ledger: what each step did with the counts", texts, note)


def notices_table(notices: pd.DataFrame) -> PrintedTable:
    return PrintedTable.of("notices", "Notices", notices.rename(columns=str.capitalize))


def checksums_table(listing: Path) -> PrintedTable:
    lines = [line.split("  ", 1) for line in listing.read_text(encoding="utf-8").splitlines()]
    texts = pd.DataFrame(lines, columns=["SHA-256", "File"])
    return PrintedTable.of("checksums", "Checksums of the input files", texts[["File", "SHA-256"]])


def risks_table(status: pd.DataFrame) -> PrintedTable:
    single = status[~status["risk"].isin(status["parent"])]
    texts = single.assign(cause=single["cause"].map(wording.cause_name))
    texts = texts[["cause", "name", "status", "caveats", "note"]].rename(columns={"name": "risk"})
    title = "Risks that are and are not estimated"
    return PrintedTable.of("risk_status", title, texts.rename(columns=str.capitalize))


def add_years_of_data(part: Part, coverage: pd.DataFrame) -> None:
    points = coverage[coverage["kind"] != MATCHED]
    if points["year"].nunique() < 2 or not set(points["kind"]) <= set(wording.KINDS):
        return
    counts = pd.crosstab(points["year"], points["kind"])
    colours = dict(zip(wording.KINDS, drawing.LINES[::2], strict=False))
    kinds = [kind for kind in wording.KINDS if kind in counts]
    key = [drawing.fill_key(wording.KINDS[kind], colours[kind]) for kind in kinds]
    sheet, ends = drawing.Sheet(1, 1, 2, key, above=0.15), counts[kinds].cumsum(axis="columns")
    (panel,) = sheet.panels
    for kind in kinds:
        charts.bars(
            panel, counts.index, ends[kind], colours[kind], starts=ends[kind] - counts[kind]
        )
    drawing.value_axis(panel.yaxis, "Site-years")
    drawing.year_axis(panel)
    rows = pd.DataFrame({"site_years": counts.stack()}).reset_index()
    note = "A site-year is a year of one source in one location, for any of the study's causes."
    part.add_figure("site_years", "Site-years of data in the mortality models", sheet, rows, [note])
