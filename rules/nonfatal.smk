# From deaths to the other five measures.


rule life_table:
    input:
        files=source_files(
            *STUDY.sources_of("life_table"), *STUDY.sources_of("background_disability")
        ),
        demography=WORK / "demography.nc",
        locations=WORK / "locations.parquet",
    output:
        WORK / "nonfatal" / "life_table.nc",
        account=account_of("life_table"),
    log:
        log_of("life_table"),
    benchmark:
        benchmark_of("life_table")
    priority: 100
    conda:
        ENVIRONMENT
    params:
        **step(
            reference=STUDY.nonfatal.life_table,
            data_dir=str(DATA),
            life_tables=source_settings("life_table"),
            disabilities=source_settings("background_disability"),
        ),
    message:
        "Deriving years lost per death and background mortality"
    script:
        "../scripts/steps/life_table.py"


rule ylls:
    input:
        deaths=draws_of("deaths"),
        life_table=rules.life_table.output[0],
    output:
        **new_draws("ylls"),
    log:
        log_of("ylls/{cause}"),
    benchmark:
        benchmark_of("ylls/{cause}")
    wildcard_constraints:
        cause="[a-z_]+",
    priority: BEFORE_SUMS
    conda:
        ENVIRONMENT
    params:
        **draws_step(),
    message:
        "Years of life lost to {wildcards.cause}"
    script:
        "../scripts/steps/ylls.py"


rule incidence:
    input:
        deaths=draws_of("deaths"),
        mir=WORK / "mir" / "{cause}.formula",
    output:
        **new_draws("incidence"),
    log:
        log_of("incidence/{cause}"),
    benchmark:
        benchmark_of("incidence/{cause}")
    priority: BEFORE_SUMS
    conda:
        ENVIRONMENT
    params:
        **draws_step(),
    message:
        "Incidence of {wildcards.cause}"
    script:
        "../scripts/steps/incidence.py"


rule read_survival:
    input:
        files=source_files(*STUDY.sources_of("survival")),
        locations=WORK / "locations.parquet",
    output:
        survival=WORK / "nonfatal" / "survival.parquet",
        account=account_of("read_survival"),
    log:
        log_of("read_survival"),
    benchmark:
        benchmark_of("read_survival")
    priority: 100
    conda:
        ENVIRONMENT
    params:
        **step(
            causes=STUDY.causes,
            data_dir=str(DATA),
            sources=source_settings("survival"),
        ),
    message:
        "Reading relative survival"
    script:
        "../scripts/steps/read_survival.py"


rule survival:
    input:
        survival=rules.read_survival.output.survival,
        mirs=each_cause(WORK / "mir" / "{cause}.nc"),
        deaths=rules.codcorrect.output.means,
        locations=WORK / "locations.parquet",
    output:
        models=WORK / "nonfatal" / "survival.nc",
        pairs=OUT / "diagnostics" / "survival.parquet",
        account=account_of("survival"),
    log:
        log_of("survival"),
    benchmark:
        benchmark_of("survival")
    priority: BEFORE_SUMS
    conda:
        ENVIRONMENT
    params:
        **step(
            causes=estimated_causes,
            settings=STUDY.nonfatal.model_dump(exclude={"prevalence", "life_table"}),
            draws=STUDY.draws,
            seed=STUDY.seed,
        ),
    message:
        "Fitting survival to mortality-to-incidence ratios"
    script:
        "../scripts/steps/survival.py"


rule prevalence:
    input:
        deaths=[] if OBSERVED else [draws_of("deaths")],
        incidence=draws_of("incidence"),
        survival=WORK / "nonfatal" / "survival.nc",
        files=source_files(*STUDY.sources_of("durations"), *STUDY.sources_of("disability_weights")),
        proportions=proportions_of,
        life_table=rules.life_table.output[0],
    output:
        **new_draws("prevalence", "ylds"),
        people=WORK / "draws" / "sequelae" / "{cause}.formula",
        sequelae=OUT / "sequelae" / "cause={cause}" / "part-0.parquet",
        account=account_of("prevalence/{cause}"),
    log:
        log_of("prevalence/{cause}"),
    benchmark:
        benchmark_of("prevalence/{cause}")
    priority: BEFORE_SUMS
    conda:
        ENVIRONMENT
    params:
        **draws_step(
            method=STUDY.nonfatal.prevalence,
            seed=STUDY.seed,
            data_dir=str(DATA),
            durations=source_settings("durations"),
            weights=source_settings("disability_weights"),
        ),
    message:
        "Prevalence and years lived with disability of {wildcards.cause}"
    script:
        "../scripts/steps/prevalence.py"


rule dalys:
    input:
        ylls=draws_of("ylls"),
        ylds=draws_of("ylds"),
    output:
        **new_draws("dalys"),
    log:
        log_of("dalys/{cause}"),
    benchmark:
        benchmark_of("dalys/{cause}")
    wildcard_constraints:
        cause="[a-z_]+",
    priority: BEFORE_SUMS
    conda:
        ENVIRONMENT
    params:
        **draws_step(),
    message:
        "Disability-adjusted life years of {wildcards.cause}"
    script:
        "../scripts/steps/dalys.py"


PREVALENCE_ACCOUNTS = [
    account_of("read_survival"),
    account_of("survival"),
    *PROCEDURE_ACCOUNTS,
    each_cause(account_of("prevalence/{cause}")),
]
NONFATAL_ACCOUNTS = [account_of("life_table"), *PREVALENCE_ACCOUNTS]
NONFATAL_RESULTS = [each_cause(rules.prevalence.output.sequelae), *PROCEDURE_RESULTS]
