"""One place, one year and registered cases alone: a report with no model, trend or map."""

import json

import pandas as pd
import yaml

from oncoburden._core.artefacts import stamp, write_dataset, write_table
from oncoburden._core.grid import AGE_LABELS
from oncoburden._core.ledger import ledger, notices
from oncoburden._report.assembly import Run, write_report
from oncoburden._report.cause import CauseFiles, report_cause
from oncoburden._report.part import Scope
from oncoburden._report.places import ReportedPlaces
from oncoburden._settings.load import load_study
from workflow import ROOT

PLACE = "Ruritania"


def test_sections_without_data_are_left_out_and_the_summary_says_why(tmp_path):
    cells = {"metric": ["number", "rate"], "sex": ["male", "female", "both"]}
    cells["age"] = [*AGE_LABELS, "all", "age-standardised"]
    same = {"measure": "incidence", "location": PLACE, "year": 2019}
    estimates = pd.MultiIndex.from_product(cells.values(), names=list(cells)).to_frame(index=False)
    estimates = estimates.assign(**same, val=1234.0, lower=1166.0, upper=1304.0)
    counts = {"cause": "lung", "sex": "male", "age": "60-64", "source": "registry", **same}
    tables = {"estimates": estimates, "changes": estimates[:0], "ledger": ledger([])}
    tables["notices"] = notices([])
    tables["observed"] = pd.DataFrame([counts | {"registered": 1234.0, "count": 1234.0}])
    files = {name: tmp_path / name for name in (*tables, "checksums")}
    for name, table in tables.items():
        write_table(table, files[name], False)
    files["checksums"].write_text("0123  cases.csv\n")
    places = pd.DataFrame([dict.fromkeys(["location", "name", "country"], PLACE)])
    places = places.assign(region="Global", super_region="Global", gbd_id="")
    aggregates = pd.DataFrame({"aggregate": ["Global"], "location": [PLACE]})
    scope = Scope(ReportedPlaces.of(places, aggregates, False), None, 2019, "all", False)

    folder, digests = tmp_path / "report", {}
    for cause, own in (("lung", files), ("airways", {k: files[k] for k in list(files)[:2]})):
        target, digests[cause] = folder / "causes" / cause, tmp_path / f"{cause}.json"
        digest, totals = report_cause(cause, CauseFiles(own, []), target, scope, 2, False)
        write_dataset(totals, tmp_path / f"{cause}.nc", False)
        digests[cause].write_text(json.dumps(stamp(False) | digest))
    study = load_study(yaml.safe_load((ROOT / "config.yaml").read_bytes()), "").model_dump(
        mode="json"
    )
    study |= {"mode": "observed", "years": [2019, 2019]}
    absent = {"deaths": "no source has deaths"}
    write_report(
        Run(study, {}, {"airways": ["lung"]}, {}, absent, None, files, digests), scope, folder
    )

    page = (folder / "index.html").read_text(encoding="utf-8")
    for text in ("<strong>1,230</strong>", "(1,170–1,300)", "Deaths: no source has deaths."):
        assert text in page
    assert 'id="risks"' not in page
    assert [path.stem for path in folder.glob("causes/lung/*.svg")] == ["age_and_sex"]
    methods = (folder / "methods.md").read_text(encoding="utf-8")
    assert "No model was fitted" in methods
    assert "CODEm" not in methods
