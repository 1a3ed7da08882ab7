"""The page itself, the methods text and the workbook, from the parts of each cause."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from oncoburden._core.artefacts import read_dataset, read_record, read_table
from oncoburden._core.grid import AGE_LABELS
from oncoburden._report import overview, provenance, wording
from oncoburden._report.alcohol import AlcoholCases
from oncoburden._report.cause import read_sdi
from oncoburden._report.childhood import add_childhood, childhood_range
from oncoburden._report.cubes import labels_of
from oncoburden._report.evidence import COVERAGE, MATCHED
from oncoburden._report.part import TEMPLATES, Part, Scope, render
from oncoburden._report.tables import PrintedTable, write_workbook

_SCRIPTS = ("data.js", "charts.js", "explorer.js", "why.js", "main.js")
_PARTS = ("overview", "childhood", "alcohol", "data")


@dataclass(frozen=True)
class Run:
    study: Mapping[str, Any]
    """The settings, without the names of local folders."""
    sources: Mapping[str, Mapping[str, Any]]
    """Each one's `role`, `reader` and `files`."""
    sums: Mapping[str, Sequence[str]]
    left_out: Mapping[str, str]
    absent_measures: Mapping[str, str]
    alcohol_year: int | None
    files: Mapping[str, Path]
    digests: Mapping[str, Path]
    """By cause. Its totals lie beside each, as NetCDF."""


def write_report(run: Run, scope: Scope, folder: Path) -> None:
    parts = {name: Part(folder / "study" / name, f"study/{name}", scope) for name in _PARTS}
    digests = {cause: read_record(path) for cause, path in run.digests.items()}
    found = [pd.DataFrame(d["coverage"]) for d in digests.values() if d["coverage"]]
    coverage = pd.concat(found).drop_duplicates() if found else pd.DataFrame(columns=COVERAGE)
    notices = read_table(run.files["notices"])
    roles = {source["role"] for source in run.sources.values()}
    usual = "source" if "standard_population" in roles else "gbd"
    facts = {
        "run": run,
        "study": run.study,
        "scope": scope,
        "places": scope.places,
        "parts": parts,
        "digests": digests,
        "is_modelled": bool(digests) and run.study["mode"] != "observed",
        "stand_ins": provenance.stand_ins(notices).to_dict("records"),
        "notices": len(notices),
        "roles": roles,
        "standard": wording.STANDARDS[run.study["results"]["standard_population"] or usual],
        "versions": provenance.versions(),
        "measure_names": wording.MEASURES,
        "alcohol": _alcohol(run, parts["alcohol"]),
        "risks": _risks(run),
        **_burden(run, scope, parts),
        **_data(coverage, digests),
    }
    tables = _study_tables(run, parts["data"], coverage, notices, digests)
    methods = render("methods.md", **facts)
    (folder / "methods.md").write_text(methods, encoding="utf-8")
    gather = _gather(render("gather.txt", **facts))
    parts["data"].add_table(gather)

    sheets = [("study", table) for table in parts["overview"].tables]
    sheets += [(c, PrintedTable.restored(t)) for c in facts["causes"] for t in digests[c]["tables"]]
    sheets += [(name, table) for name in _PARTS[1:] for table in parts[name].tables]
    write_workbook(sheets, folder / "tables.xlsx", scope.simulated)

    page = render(
        "index.html",
        **facts,
        tables={**tables, "gather": gather},
        methods=[block.strip() for block in methods.split("\n\n")[1:] if block.strip()],
        settings=provenance.settings_text(run.study),
        style=(TEMPLATES / "style.css").read_text(encoding="utf-8"),
        script="\n".join((TEMPLATES / name).read_text(encoding="utf-8") for name in _SCRIPTS),
        shared=_for_scripts(run, scope, facts),
    )
    (folder / "index.html").write_text(page, encoding="utf-8")


def _burden(run: Run, scope: Scope, parts: Mapping[str, Part]) -> dict[str, Any]:
    if not run.digests:
        return {"causes": [], "headlines": [], "measures": [], "all_ages": []}
    each = [read_dataset(path.with_suffix(".nc")) for path in run.digests.values()]
    # A cause that starts from 0 everywhere has no changes.
    if changed := next((one for one in each if "change" in one), None):
        each = [
            one if "change" in one else one.assign(change=changed["change"].where(False))
            for one in each
        ]
    totals = xr.concat(
        each, pd.Index(run.digests, name="cause"), join="outer", coords="minimal", compat="override"
    )
    levels = totals["levels"].drop_vars(["year_start", "year_end"], errors="ignore")
    causes = overview.ranked_causes(levels, run.sums, scope)
    overview.add_overview(parts["overview"], totals, causes, run.sums)
    if young := childhood_range(run.study["results"]["age_ranges"]):
        sdi = read_sdi(run.files.get("covariates"), scope.year)
        add_childhood(parts["childhood"], levels, run.sums, young, sdi)
    ages = labels_of(levels, "age")
    return {
        "causes": causes,
        "headlines": overview.headlines(levels, causes, scope),
        "measures": [m for m in wording.MEASURES if m in labels_of(levels, "measure")],
        "all_ages": [age for age in ages if age not in AGE_LABELS]
        + [age for age in AGE_LABELS if age in ages],
    }


def _alcohol(run: Run, part: Part) -> AlcoholCases | None:
    if run.alcohol_year is None:
        return None
    part.subject = "Cancer cases attributable to alcohol"
    cases = AlcoholCases(part, run.files["alcohol"], run.files["alcohol_notes"], run.alcohol_year)
    cases.add(run.files["alcohol_sensitivity"])
    return cases


def _risks(run: Run) -> dict[str, list[str]] | None:
    if "risks" not in run.files:
        return None
    status = read_table(run.files["risks"])
    single = status[~status["risk"].isin(status["parent"])]
    estimated = single.loc[single["status"] != "not estimated", "name"].unique().tolist()
    absent = single.loc[~single["name"].isin(estimated), "name"].unique().tolist()
    return {"estimated": estimated, "absent": absent}


def _data(coverage: pd.DataFrame, digests: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    points = coverage[coverage["kind"] != MATCHED]
    kinds = [
        {
            "name": wording.KINDS.get(str(kind)) or wording.MEASURES.get(str(kind), kind),
            "site_years": len(rows),
            "locations": rows["location"].nunique(),
            "sources": rows["source"].unique().tolist(),
        }
        for kind, rows in points.groupby("kind")
    ]
    no_data = {cause: digest["no_data"] for cause, digest in digests.items() if digest["no_data"]}
    return {"kinds": kinds, "no_data": no_data}


def _study_tables(
    run: Run,
    part: Part,
    coverage: pd.DataFrame,
    notices: pd.DataFrame,
    digests: Mapping[str, Mapping[str, Any]],
) -> dict[str, PrintedTable]:
    provenance.add_years_of_data(part, coverage)
    tables = [
        provenance.sources_table(run.sources, coverage),
        provenance.notices_table(notices),
        provenance.ledger_table(read_table(run.files["ledger"])),
        provenance.checksums_table(run.files["checksums"]),
    ]
    if "risks" in run.files:
        tables.append(provenance.risks_table(read_table(run.files["risks"])))
    scores = {
        wording.cause_name(cause): pd.DataFrame(digest["performance"])
        for cause, digest in digests.items()
        if digest["performance"]
    }
    if scores:
        rows = pd.concat(scores, names=["Cause"]).reset_index("Cause")
        note = "RMSE is of the log death rate. Coverage is of the 95% prediction interval."
        tables.append(PrintedTable.of("performance", "CODEm's predictive validity", rows, note))
    for table in tables:
        part.add_table(table)
    return {table.name: table for table in tables}


def _gather(text: str) -> PrintedTable:
    """`text` has a paragraph for each item: what it asks, a bar, and the answer."""
    items = [" ".join(block.split()).split(" | ", 1) for block in text.strip().split("\n\n")]
    rows = [(number, *item) for number, item in enumerate(items, start=1)]
    note = "The items are abridged from Stevens et al., Lancet 2016; 388: e19–23."
    texts = pd.DataFrame(rows, columns=["Item", "What GATHER asks", "This study"])
    return PrintedTable.of("gather", "GATHER checklist", texts, note)


def _for_scripts(run: Run, scope: Scope, facts: Mapping[str, Any]) -> dict[str, Any]:
    places, digests = scope.places, facts["digests"]
    units = [area for area in places.areas if area not in places.countries]
    peers = {
        "Whole study": [places.top],
        "SDI quintiles": places.quintiles,
        "Super-regions": places.at_level("super_region"),
        "Regions": places.at_level("region"),
        "Locations": places.countries if len(places.countries) > 1 else [],
        "Subnational units": units,
    }
    return {
        "causes": [
            {
                "key": cause,
                "name": wording.cause_name(cause),
                "sexes": digests[cause]["sexes"],
                "noData": digests[cause]["no_data"],
                "traced": bool(digests[cause]["coverage"]),
            }
            for cause in facts["causes"]
        ],
        "measures": [[measure, wording.MEASURES[measure]] for measure in facts["measures"]],
        "places": [
            [level, [[place, places.name(place)] for place in members]]
            for level, members in peers.items()
            if members
        ],
        "areas": [[area, places.name(area)] for area in places.areas],
        "ages": facts["all_ages"],
        "ageGroups": AGE_LABELS,
        "age": scope.age,
        "years": run.study["years"],
        "year": scope.year,
        "kinds": wording.KINDS,
    }
