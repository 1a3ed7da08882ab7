# Deaths by cause, made to add up to all-cause deaths, and the cases that they imply.

MODELLED = WORK / "mortality" / STUDY.mortality.model / "{cause}.{sex}.formula.nc"


rule codcorrect:
    input:
        causes=each_cause(MODELLED),
        remainder=each_sex(rules.model_remainder.output.draws),
        demography=WORK / "demography.nc",
    output:
        draws=WORK / "mortality" / "factors.nc",
        means=WORK / "mortality" / "deaths.nc",
        factors=RESULTS / "diagnostics" / "codcorrect.parquet",
        account=account_of("codcorrect"),
    priority: 50
    resources:
        **needs(
            seconds=2 + (1.2e-6 + 1.8e-6 * CAUSES) * DRAWS,
            memory=200 + 0.0065 * SPAN * CAUSES + 0.002 * DRAWS_OF_A_PLACE,
            disk=DRAWS_MB,
        ),
    params:
        causes=estimated_causes,
    message:
        "Finding the factors that scale deaths to the all-cause envelope"
    script:
        "../../scripts/steps/codcorrect.py"


rule deaths:
    input:
        modelled=lambda wildcards: files_of(MODELLED, [wildcards.cause]),
        factors=rules.codcorrect.output.draws,
    output:
        **new_draws("deaths"),
    priority: BEFORE_SUMS
    resources:
        **drawing("deaths"),
    message:
        "Corrected deaths from {wildcards.cause}"
    script:
        "../../scripts/steps/deaths.py"


rule incidence:
    input:
        deaths=draws_of("deaths"),
        mir=rules.model_mir.output.draws,
    output:
        **new_draws("incidence"),
    priority: BEFORE_SUMS
    resources:
        **drawing("incidence"),
    message:
        "Incidence of {wildcards.cause}"
    script:
        "../../scripts/steps/incidence.py"
