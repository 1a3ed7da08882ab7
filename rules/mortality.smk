# The data of the mortality models, the quick model, and the causes that are not selected.


rule mortality_points:
    input:
        **DEMOGRAPHY,
        deaths=ancient(WORK / "prepared" / "deaths.parquet"),
        incidence=ancient(WORK / "prepared" / "incidence.parquet"),
        digest=COUNTS_DIGEST,
        mir=rules.model_mir.output.mean,
    output:
        points=WORK / "mortality" / "points" / "{cause}.parquet",
        account=account_of("mortality_points/{cause}"),
    log:
        log_of("mortality_points/{cause}"),
    benchmark:
        benchmark_of("mortality_points/{cause}")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Turning registries' cases into deaths: {wildcards.cause}"
    script:
        "../scripts/steps/mortality_points.py"


rule reduce_noise:
    input:
        **DEMOGRAPHY,
        points=rules.mortality_points.output.points,
    output:
        points=WORK / "mortality" / "reduced" / "{cause}.parquet",
        account=account_of("reduce_noise/{cause}"),
    log:
        log_of("reduce_noise/{cause}"),
    benchmark:
        benchmark_of("reduce_noise/{cause}")
    conda:
        ENVIRONMENT
    params:
        **step(settings=STUDY.mortality.noise_reduction),
    message:
        "Reducing noise: {wildcards.cause}"
    script:
        "../scripts/steps/reduce_noise.py"


rule model_mortality:
    input:
        **DEMOGRAPHY,
        points=rules.reduce_noise.output.points,
        covariates=MODEL_COVARIATES,
        digest=COVARIATES_DIGEST,
    output:
        draws=WORK / "mortality" / "stgpr" / "{cause}.{sex}.formula",
        account=account_of("model_mortality/{cause}.{sex}"),
    log:
        log_of("model_mortality/{cause}.{sex}"),
    benchmark:
        benchmark_of("model_mortality/{cause}.{sex}")
    conda:
        ENVIRONMENT
    params:
        **step(
            settings=STUDY.mortality.stgpr,
            years=STUDY.years,
            draws=STUDY.draws,
            seed=STUDY.seed,
        ),
    message:
        "Modelling deaths by ST-GPR: {wildcards.cause}, {wildcards.sex}"
    script:
        "../scripts/steps/model_mortality.py"


rule model_remainder:
    input:
        **DEMOGRAPHY,
        points=each_cause(rules.reduce_noise.output.points),
        covariates=MODEL_COVARIATES,
        digests=each_cause(COVARIATES_DIGEST),
    output:
        draws=WORK / "mortality" / "remainder.{sex}.formula",
        account=account_of("model_remainder/{sex}"),
    log:
        log_of("model_remainder/{sex}"),
    benchmark:
        benchmark_of("model_remainder/{sex}")
    conda:
        ENVIRONMENT
    params:
        **step(
            causes=estimated_causes,
            settings=STUDY.mortality.stgpr,
            years=STUDY.years,
            draws=STUDY.draws,
            seed=STUDY.seed,
        ),
    message:
        "Modelling deaths from all other causes: {wildcards.sex}"
    script:
        "../scripts/steps/model_remainder.py"


MORTALITY_ACCOUNTS = [
    each_cause(rules.mortality_points.output.account),
    each_cause(rules.reduce_noise.output.account),
    each_sex(rules.model_remainder.output.account),
]
if STUDY.mortality.model == "stgpr":
    MORTALITY_ACCOUNTS.append(each_cause(rules.model_mortality.output.account))
