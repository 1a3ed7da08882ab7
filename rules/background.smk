# What every model stands on: places, population, all-cause death rates and covariates.


def ranked_sources(role):
    """As a list, so that Snakemake sees a change in their order, which decides which one wins."""
    return [[name, settings] for name, settings in source_settings(role).items()]


rule locations:
    input:
        source_files(*STUDY.sources_of("locations")),
        HISTORY,
    output:
        WORK / "locations.parquet",
    log:
        log_of("locations"),
    benchmark:
        benchmark_of("locations")
    conda:
        ENVIRONMENT
    params:
        **step(
            data_dir=str(DATA),
            sources=source_settings("locations"),
            places=[place.model_dump() for place in STUDY.locations],
        ),
    message:
        "Reading the locations"
    script:
        "../scripts/steps/locations.py"


# Without a source of population, the counts' own person-years stand for it.
STATING_POPULATION = [] if STUDY.sources_of("population") else COUNT_SOURCES


rule demography:
    input:
        locations=rules.locations.output[0],
        files=source_files(*STUDY.sources_of("population"), *STUDY.sources_of("death_rates")),
        counts=[WORK / "sources" / name for name in STATING_POPULATION],
    output:
        demography=WORK / "demography.nc",
        account=account_of("demography"),
    log:
        log_of("demography"),
    benchmark:
        benchmark_of("demography")
    conda:
        ENVIRONMENT
    params:
        **step(
            data_dir=str(DATA),
            years=STUDY.model_years,
            populations=ranked_sources("population"),
            death_rates=ranked_sources("death_rates"),
        ),
    message:
        "Reading population and all-cause death rates"
    script:
        "../scripts/steps/demography.py"


rule covariates:
    input:
        locations=rules.locations.output[0],
        files=source_files(*STUDY.sources_of("covariates")),
    output:
        covariates=WORK / "covariates.nc",
        account=account_of("covariates"),
    log:
        log_of("covariates"),
    benchmark:
        benchmark_of("covariates")
    conda:
        ENVIRONMENT
    params:
        **step(
            data_dir=str(DATA),
            years=STUDY.model_years,
            sources=ranked_sources("covariates"),
        ),
    message:
        "Reading covariates and filling their gaps"
    script:
        "../scripts/steps/covariates.py"
