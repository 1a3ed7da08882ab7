# The report: a part for each cause, then the page that gathers them.

REPORT = OUT / "report"
OUTLINES = {}
if STUDY.report.outlines:
    OUTLINES = dict(zip(("outlines", "outlines_record"), user_file(STUDY.report.outlines)))
PLACE_FILES = {"locations": rules.locations.output[0], **OUTLINES}
if STUDY.causes:
    PLACE_FILES["aggregates"] = rules.aggregates.output.aggregates
    if not OBSERVED:
        PLACE_FILES["covariates"] = WORK / "covariates.nc"
RISK_STATUS = {"risks": rules.risk_status.output.status} if STUDY.risk else {}


def report_step(**settings):
    year = STUDY.report.year or STUDY.years[1]
    return step(year=year, age=STUDY.report.age, **settings)


def behind_cause(wildcards):
    """The files that only some causes and studies have."""
    cause, files = wildcards.cause, {"codem": []}
    if STUDY.risk:
        attributable = OUT / "attributable" / f"cause={cause}" / "part-0.parquet"
        files |= {"attributable": attributable, **RISK_STATUS}
    if cause not in STUDY.causes:
        return files
    if OBSERVED:
        return files | {"observed": OUT / "diagnostics" / "observed.parquet"}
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


rule report_cause:
    input:
        unpack(behind_cause),
        **PLACE_FILES,
        estimates=OUT / "estimates" / "cause={cause}" / "part-0.parquet",
        changes=OUT / "changes" / "cause={cause}" / "part-0.parquet",
    output:
        folder=directory(REPORT / "causes" / "{cause}"),
        digest=WORK / "report" / "{cause}.json",
        totals=WORK / "report" / "{cause}.nc",
    log:
        log_of("report_cause/{cause}"),
    benchmark:
        benchmark_of("report_cause/{cause}")
    wildcard_constraints:
        cause="[a-z_]+",
    conda:
        ENVIRONMENT
    params:
        **report_step(full_export=STUDY.report.full_export),
        causes=lambda wildcards: len(reported_causes()),
    message:
        "Drawing the tables and figures of {wildcards.cause}"
    script:
        "../scripts/steps/report_cause.py"


ALCOHOL_FILES = dict(
    zip(("alcohol", "alcohol_sensitivity", "alcohol_notes"), ALCOHOL_CASES_RESULTS)
)


rule report_page:
    input:
        **PLACE_FILES,
        **RISK_STATUS,
        **ALCOHOL_FILES,
        parts=lambda wildcards: files_of(REPORT / "causes" / "{cause}", reported_causes()),
        digests=lambda wildcards: files_of(rules.report_cause.output.digest, reported_causes()),
        totals=lambda wildcards: files_of(rules.report_cause.output.totals, reported_causes()),
        ledger=rules.ledger.output.ledger,
        notices=rules.ledger.output.notices,
        checksums=rules.checksums.output[0],
    output:
        page=REPORT / "index.html",
        methods=REPORT / "methods.md",
        workbook=REPORT / "tables.xlsx",
        folder=directory(REPORT / "study"),
    log:
        log_of("report_page"),
    benchmark:
        benchmark_of("report_page")
    conda:
        ENVIRONMENT
    params:
        **report_step(
            study=STUDY.model_dump(mode="json", exclude={"data_dir", "output_dir"}),
            sources={
                name: {"role": source.role, "reader": source.reader, "files": list(source.files())}
                for name, source in STUDY.sources.items()
            },
            absent_measures=STUDY.absent_measures,
            alcohol_year=CASE_YEAR if ALCOHOL_CASES else None,
        ),
        sums=lambda wildcards: reported_sums(SUMS, left_out()),
        left_out=left_out,
    message:
        "Writing the report"
    script:
        "../scripts/steps/report_page.py"
