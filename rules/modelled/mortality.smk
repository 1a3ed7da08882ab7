# The data of the mortality models, the quick model, and the causes that are not selected.


rule mortality_points:
    input:
        demography=rules.demography.output.demography,
        deaths=BY_CAUSE / "{cause}" / "deaths.parquet",
        incidence=BY_CAUSE / "{cause}" / "incidence.parquet",
        mir=rules.model_mir.output.mean,
    output:
        points=WORK / "mortality" / "points" / "{cause}.parquet",
        account=account_of("mortality_points/{cause}"),
    message:
        "Turning registries' cases into deaths: {wildcards.cause}"
    script:
        "../../scripts/steps/mortality_points.py"


rule reduce_noise:
    input:
        demography=rules.demography.output.demography,
        points=rules.mortality_points.output.points,
    output:
        points=WORK / "mortality" / "reduced" / "{cause}.parquet",
        account=account_of("reduce_noise/{cause}"),
    params:
        settings=plain(STUDY.mortality.noise_reduction),
    message:
        "Reducing noise: {wildcards.cause}"
    script:
        "../../scripts/steps/reduce_noise.py"


rule model_remainder:
    input:
        demography=rules.demography.output.demography,
        points=each_cause(rules.reduce_noise.output.points),
        covariates=rules.split_by_cause.output.all_covariates,
    output:
        draws=WORK / "mortality" / "remainder.{sex}.formula.nc",
        account=account_of("model_remainder/{sex}"),
    resources:
        **needs(
            seconds=2.3 + 1e-4 * SPAN + 1e-6 * DRAWS,
            memory=290 + 0.007 * SPAN * CAUSES,
            disk=0.002 * SPAN,
        ),
    params:
        causes=estimated_causes,
        settings=plain(STUDY.mortality.stgpr),
        years=STUDY.years,
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Modelling deaths from all other causes: {wildcards.sex}"
    script:
        "../../scripts/steps/model_remainder.py"


rule model_mortality:
    input:
        demography=rules.demography.output.demography,
        points=rules.reduce_noise.output.points,
        covariates=MODEL_COVARIATES,
    output:
        draws=WORK / "mortality" / "stgpr" / "{cause}.{sex}.formula.nc",
        account=account_of("model_mortality/{cause}.{sex}"),
    resources:
        **needs(
            seconds=2.3 + 1e-4 * SPAN + 1e-6 * DRAWS, memory=310 + 0.055 * SPAN, disk=0.003 * SPAN
        ),
    params:
        settings=plain(STUDY.mortality.stgpr),
        years=STUDY.years,
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Modelling deaths by ST-GPR: {wildcards.cause}, {wildcards.sex}"
    script:
        "../../scripts/steps/model_mortality.py"


rule model_covariates:
    input:
        WORK / ("risk" if STUDY.risk and STUDY.risk.covariates else "") / "covariates.nc",
    output:
        covariates=WORK / "mortality" / "covariates.nc",
        account=account_of("model_covariates"),
    message:
        "Deriving the covariates of the mortality models"
    script:
        "../../scripts/steps/model_covariates.py"


CODEM_DIAGNOSTICS = RESULTS / "diagnostics" / "codem"


def codem_settings(wildcards):
    """Without what is set for other causes alone."""
    settings = STUDY.mortality.codem.model_dump(mode="json")
    for key in ("covariates", "age_breaks"):
        settings[key] = {c: own for c, own in settings[key].items() if c == wildcards.cause}
    return settings


rule fit_codem:
    input:
        demography=rules.demography.output.demography,
        points=rules.mortality_points.output.points,
        stars=rules.split_by_cause.output.stars,
        covariates=MODEL_COVARIATES,
    output:
        draws=WORK / "mortality" / "codem" / "{cause}.{sex}.formula.nc",
        components=CODEM_DIAGNOSTICS / "components" / "{cause}.{sex}.parquet",
        covariates=CODEM_DIAGNOSTICS / "covariates" / "{cause}.{sex}.parquet",
        ensembles=CODEM_DIAGNOSTICS / "ensembles" / "{cause}.{sex}.parquet",
        account=account_of("fit_codem/{cause}.{sex}"),
    resources:
        **needs(
            seconds=14 + 0.002 * SPAN + 1e-6 * DRAWS, memory=310 + 0.055 * SPAN, disk=0.003 * SPAN
        ),
    params:
        settings=codem_settings,
        noise=plain(STUDY.mortality.noise_reduction),
        years=STUDY.years,
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Modelling deaths by CODEm: {wildcards.cause}, {wildcards.sex}"
    script:
        "../../scripts/steps/fit_codem.py"


ON_REQUEST.add("model_mortality" if STUDY.mortality.model == "codem" else "fit_codem")
