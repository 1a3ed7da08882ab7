# What every estimate stands on: population, all-cause death rates and covariates.

# Without a source of population, the counts' own person-years stand for it.
STATING_POPULATION = [] if STUDY.sources_of("population") else STUDY.sources_of("counts")


rule demography:
    input:
        locations=rules.locations.output[0],
        files=source_files(*STUDY.sources_of("population"), *STUDY.sources_of("death_rates")),
        counts=[WORK / "sources" / name for name in STATING_POPULATION],
    output:
        demography=WORK / "demography.nc",
        account=account_of("demography"),
    params:
        data_dir=str(DATA),
        years=STUDY.model_years,
        populations=ranked_sources("population"),
        death_rates=ranked_sources("death_rates"),
    message:
        "Reading population and all-cause death rates"
    script:
        "../scripts/steps/demography.py"


if not OBSERVED:

    rule covariates:
        input:
            locations=rules.locations.output[0],
            files=source_files(*STUDY.sources_of("covariates")),
        output:
            covariates=WORK / "covariates.nc",
            account=account_of("covariates"),
        params:
            data_dir=str(DATA),
            years=STUDY.model_years,
            sources=ranked_sources("covariates"),
        message:
            "Reading covariates and filling their gaps"
        script:
            "../scripts/steps/covariates.py"
