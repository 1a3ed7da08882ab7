# Deaths by cause, made to add up to all-cause deaths. From here on, draws cover both sexes.

MODELLED = WORK / "mortality" / STUDY.mortality.model / "{cause}.{sex}.formula"


rule codcorrect:
    input:
        causes=each_cause(MODELLED),
        remainder=each_sex(rules.model_remainder.output.draws),
        demography=WORK / "demography.nc",
    output:
        draws=WORK / "mortality" / "factors.nc",
        means=WORK / "mortality" / "deaths.nc",
        factors=OUT / "diagnostics" / "codcorrect.parquet",
        account=account_of("codcorrect"),
    log:
        log_of("codcorrect"),
    benchmark:
        benchmark_of("codcorrect")
    priority: 50
    conda:
        ENVIRONMENT
    params:
        **step(causes=estimated_causes),
    message:
        "Finding the factors that scale deaths to the all-cause envelope"
    script:
        "../scripts/steps/codcorrect.py"


rule deaths:
    input:
        modelled=lambda wildcards: files_of(MODELLED, [wildcards.cause]),
        factors=rules.codcorrect.output.draws,
    output:
        **new_draws("deaths"),
    log:
        log_of("deaths/{cause}"),
    benchmark:
        benchmark_of("deaths/{cause}")
    priority: BEFORE_SUMS
    conda:
        ENVIRONMENT
    params:
        **draws_step(),
    message:
        "Corrected deaths from {wildcards.cause}"
    script:
        "../scripts/steps/deaths.py"


MORTALITY_ACCOUNTS.append(account_of("codcorrect"))
