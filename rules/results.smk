# Summaries of the draws, for every place, sex and age that is reported.

TABLES = ["estimates", "changes"] + ["ratios"] * bool(STUDY.results.age_ratios)


rule aggregates:
    input:
        demography=WORK / "demography.nc",
        covariates=[] if OBSERVED else WORK / "covariates.nc",
    output:
        aggregates=OUT / "diagnostics" / "aggregates.parquet",
        account=account_of("aggregates"),
    log:
        log_of("aggregates"),
    benchmark:
        benchmark_of("aggregates")
    conda:
        ENVIRONMENT
    params:
        **step(year=STUDY.years[1], cut_offs=STUDY.results.sdi_cut_offs),
    message:
        "Grouping locations into regions and SDI quintiles"
    script:
        "../scripts/steps/aggregates.py"


rule standard_population:
    input:
        file=source_files(*STUDY.sources_of("standard_population")),
        demography=WORK / "demography.nc",
    output:
        standard=OUT / "diagnostics" / "standard_population.parquet",
        account=account_of("standard_population"),
    log:
        log_of("standard_population"),
    benchmark:
        benchmark_of("standard_population")
    conda:
        ENVIRONMENT
    params:
        **step(
            standard=STUDY.results.standard_population,
            data_dir=str(DATA),
            sources=source_settings("standard_population"),
            age_ranges=STUDY.results.age_ranges,
            year=STUDY.years[1],
        ),
    message:
        "Setting the standard population"
    script:
        "../scripts/steps/standard_population.py"


rule summarise:
    input:
        **{measure: draws_of(measure) for measure in STUDY.measures},
        demography=WORK / "demography.nc",
        life_table=rules.life_table.output[0],
        aggregates=rules.aggregates.output.aggregates,
        standard=rules.standard_population.output.standard,
    output:
        **{table: OUT / table / "cause={cause}" / "part-0.parquet" for table in TABLES},
    log:
        log_of("summarise/{cause}"),
    benchmark:
        benchmark_of("summarise/{cause}")
    wildcard_constraints:
        cause="[a-z_]+",
    priority: sums_first
    conda:
        ENVIRONMENT
    params:
        **step(
            age_ranges=STUDY.results.age_ranges,
            age_ratios=STUDY.results.age_ratios,
            year_pairs=STUDY.results.year_pairs(STUDY.years),
            scratch=str(WORK),
        ),
    message:
        "Summarising {wildcards.cause}"
    script:
        "../scripts/steps/summarise.py"


rule remove_stale:
    input:
        LEFT_OUT,
        HISTORY,
    output:
        WORK / "removed.txt",
    log:
        log_of("remove_stale"),
    benchmark:
        benchmark_of("remove_stale")
    priority: 1
    conda:
        ENVIRONMENT
    params:
        **step(
            causes=reported_causes,
            model=STUDY.mode if OBSERVED else STUDY.mortality.model,
            unused=["ratios"] * (not STUDY.results.age_ratios)
            + ["causes"] * (not SUMS)
            + ["procedures"] * (not OPERATED_CAUSES)
            + (["codcorrect", "survival"] if OBSERVED else ["observed", "observed_survival"])
            + ["sequelae", "observed_survival"] * ("prevalence" not in STUDY.measures)
            + list(STUDY.absent_measures),
            output_dir=str(OUT),
        ),
    message:
        "Removing the results of causes and models that are no longer selected"
    script:
        "../scripts/steps/remove_stale.py"


def results_by_cause(wildcards):
    kept = [draws_of(measure) for measure in STUDY.results.keep_draws if measure in STUDY.measures]
    return expand([*rules.summarise.output, *kept], cause=reported_causes())


NONFATAL_ACCOUNTS += [account_of("aggregates"), account_of("standard_population"), *TOTALS_ACCOUNTS]

RESULTS = [
    results_by_cause,
    *TOTALS_RESULTS,
    rules.standard_population.output.standard,
    rules.codcorrect.output.factors,
    rules.survival.output.pairs,
    *NONFATAL_RESULTS,
    rules.aggregates.output.aggregates,
    *rules.remove_stale.output,
]
