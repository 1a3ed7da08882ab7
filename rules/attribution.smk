# From every risk's fractions to attributable burden, summary exposure values and covariates.

from oncoburden._results.hierarchy import most_detailed, reported_sums


def attributed_causes(wildcards=None):
    """For each table in attributable/, the causes whose sum it describes."""
    return most_detailed(reported_causes(), reported_sums(SUMS, left_out())) if STUDY.risk else {}


ATTRIBUTED = [measure for measure in ("deaths", "ylds") if measure in STUDY.measures]


def draws_of_parts(wildcards):
    parts = attributed_causes()[wildcards.cause]
    return [draws_of(measure, cause) for measure in ATTRIBUTED for cause in parts]


def hierarchy_step(**settings):
    return step(
        own_risks=RISK.own_risks(),
        mediation=[link.model_dump(mode="json") for link in RISK.mediation],
        **settings,
    )


rule attribute:
    input:
        whole=[draws_of(measure) for measure in ATTRIBUTED],
        parts=draws_of_parts,
        life_table=rules.life_table.output[0],
        folders=[risk_folder(slug) for slug in RISKS],
        demography=WORK / "demography.nc",
        aggregates=rules.aggregates.output.aggregates,
        standard=rules.standard_population.output.standard,
    output:
        OUT / "attributable" / "cause={cause}" / "part-0.parquet",
    log:
        log_of("attribute/{cause}"),
    benchmark:
        benchmark_of("attribute/{cause}")
    wildcard_constraints:
        cause="[a-z_]+",
    priority: sums_first
    conda:
        ENVIRONMENT
    params:
        **hierarchy_step(age_ranges=STUDY.results.age_ranges, given=ATTRIBUTED, scratch=str(WORK)),
        causes=lambda wildcards: attributed_causes()[wildcards.cause],
    message:
        "Attributing {wildcards.cause} to its risks"
    script:
        "../scripts/steps/attribute.py"


rule summarise_exposure:
    input:
        folder=risk_folder("{risk}"),
        demography=WORK / "demography.nc",
        aggregates=rules.aggregates.output.aggregates,
        standard=rules.standard_population.output.standard,
    output:
        OUT / "exposure" / "risk={risk}" / "part-0.parquet",
    log:
        log_of("summarise_exposure/{risk}"),
    benchmark:
        benchmark_of("summarise_exposure/{risk}")
    conda:
        ENVIRONMENT
    params:
        **step(
            age_ranges=STUDY.results.age_ranges,
            years=STUDY.years,
            draws=STUDY.draws,
        ),
    message:
        "Summarising exposure to {wildcards.risk}"
    script:
        "../scripts/steps/summarise_exposure.py"


rule risk_status:
    input:
        left_out=LEFT_OUT,
        folders=[risk_folder(slug) for slug in RISKS],
        demography=WORK / "demography.nc",
    output:
        status=OUT / "risks.parquet",
        account=account_of("risk_status"),
    log:
        log_of("risk_status"),
    benchmark:
        benchmark_of("risk_status")
    conda:
        ENVIRONMENT
    params:
        **hierarchy_step(causes=attributed_causes),
    message:
        "Listing the risks that are and are not estimated"
    script:
        "../scripts/steps/risk_status.py"


rule sev_covariates:
    input:
        folders=[risk_folder(slug) for slug in RISKS if slug not in RISKS_AFTER_BURDEN],
        covariates=WORK / "covariates.nc",
        demography=WORK / "demography.nc",
    output:
        covariates=WORK / "risk" / "covariates.nc",
        account=account_of("sev_covariates"),
    log:
        log_of("sev_covariates"),
    benchmark:
        benchmark_of("sev_covariates")
    conda:
        ENVIRONMENT
    params:
        **hierarchy_step(causes=STUDY.causes, years=STUDY.years, left_out=RISKS_AFTER_BURDEN),
    message:
        "Making covariates of the summary exposure values"
    script:
        "../scripts/steps/sev_covariates.py"


rule remove_stale_risks:
    input:
        LEFT_OUT,
        HISTORY,
    output:
        WORK / "removed_risks.txt",
    log:
        log_of("remove_stale_risks"),
    benchmark:
        benchmark_of("remove_stale_risks")
    priority: 1
    conda:
        ENVIRONMENT
    params:
        **step(causes=attributed_causes, risks=RISKS, output_dir=str(OUT)),
    message:
        "Removing the results of risks that are no longer selected"
    script:
        "../scripts/steps/remove_stale_risks.py"


if STUDY.risk:
    RESULTS.append(lambda wildcards: expand(rules.attribute.output, cause=reported_causes()))
    RESULTS += expand(rules.summarise_exposure.output, risk=RISKS)
    RESULTS.append(rules.risk_status.output.status)
    RISK_ACCOUNTS.append(rules.risk_status.output.account)
if RISK.covariates:
    RISK_ACCOUNTS.append(rules.sev_covariates.output.account)
if STUDY.risk or Path(rules.remove_stale_risks.output[0]).exists():
    RESULTS += rules.remove_stale_risks.output
