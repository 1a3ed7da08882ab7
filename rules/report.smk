# The report: a part for each cause, then the page that gathers them.

REPORT = RESULTS / "report"
PLACE_FILES = {"locations": rules.locations.output[0], **OUTLINES}
if STUDY.causes:
    PLACE_FILES["aggregates"] = rules.aggregates.output.aggregates
    if not OBSERVED:
        PLACE_FILES["covariates"] = WORK / "covariates.nc"
RISK_STATUS = {"risks": rules.risk_status.output.status} if STUDY.risk else {}


def report_step(**settings):
    year = STUDY.report.year or STUDY.years[1]
    return dict(year=year, age=STUDY.report.age, **settings)


def behind_cause(wildcards):
    """The files that only some causes and studies have."""
    cause, files = wildcards.cause, {"codem": []}
    if STUDY.risk:
        attributable = RESULTS / "attributable" / f"cause={cause}" / "part-0.parquet"
        files |= {"attributable": attributable, **RISK_STATUS}
    if cause not in STUDY.causes:
        return files
    if OBSERVED:
        return files | {"observed": RESULTS / "diagnostics" / "observed.parquet"}
    if STUDY.mortality.model == "codem":
        for kind in ("components", "covariates", "ensembles"):
            files["codem"] += files_of(getattr(rules.fit_codem.output, kind), [cause])
    return files | {
        "demography": WORK / "demography.nc",
        "points": files_of(rules.reduce_noise.output.points, [cause])[0],
        "pairs": files_of(rules.clean_mir_pairs.output.pairs, [cause])[0],
        "mir": files_of(rules.model_mir.output.mean, [cause])[0],
        "factors": rules.codcorrect.output.factors,
    }


if STUDY.causes:

    rule report_cause:
        input:
            unpack(behind_cause),
            LEFT_OUT,
            **PLACE_FILES,
            estimates=RESULTS / "estimates" / "cause={cause}" / "part-0.parquet",
            changes=RESULTS / "changes" / "cause={cause}" / "part-0.parquet",
        output:
            folder=directory(REPORT / "causes" / "{cause}"),
            digest=WORK / "report" / "{cause}.json",
            totals=WORK / "report" / "{cause}.nc",
        wildcard_constraints:
            cause="[a-z_]+",
        resources:
            **needs(seconds=6.7 + 5.4e-4 * SPAN, memory=400 + 0.017 * SPAN, disk=0.017 * GRID),
        params:
            **report_step(full_export=STUDY.report.full_export),
            causes=lambda wildcards: len(reported_causes()),
        message:
            "Drawing the tables and figures of {wildcards.cause}"
        script:
            "../scripts/steps/report_cause.py"


ALCOHOL_FILES = {}
if STUDY.alcohol_cases:
    made = rules.alcohol_cases.output
    ALCOHOL_FILES = dict(
        alcohol=made.results, alcohol_sensitivity=made.sensitivity, alcohol_notes=made.published
    )


def of_each_part(pattern):
    return lambda wildcards: files_of(pattern, reported_causes())


rule report_page:
    input:
        LEFT_OUT,
        **PLACE_FILES,
        **RISK_STATUS,
        **ALCOHOL_FILES,
        parts=of_each_part(REPORT / "causes" / "{cause}"),
        digests=of_each_part(WORK / "report" / "{cause}.json"),
        totals=of_each_part(WORK / "report" / "{cause}.nc"),
        ledger=rules.ledger.output.ledger,
        notices=rules.ledger.output.notices,
        checksums=rules.checksums.output[0],
    output:
        page=REPORT / "index.html",
        methods=REPORT / "methods.md",
        workbook=REPORT / "tables.xlsx",
        folder=directory(REPORT / "study"),
    resources:
        **needs(seconds=2.4 + 6e-4 * LOCATIONS * CAUSES, memory=230 + 0.044 * LOCATIONS * CAUSES),
    params:
        **report_step(
            study=STUDY.model_dump(mode="json", exclude={"data_dir", "output_dir"}),
            sources={
                name: {"role": source.role, "reader": source.reader, "files": list(source.files())}
                for name, source in STUDY.sources.items()
            },
            absent_measures=STUDY.absent_measures,
            alcohol_year=CASE_YEAR if STUDY.alcohol_cases else None,
        ),
        sums=lambda wildcards: reported_sums(SUMS, left_out()),
        left_out=left_out,
    message:
        "Writing the report"
    script:
        "../scripts/steps/report_page.py"


if not STUDY.report.enabled:
    ON_REQUEST.update(["report_cause", "report_page"])
