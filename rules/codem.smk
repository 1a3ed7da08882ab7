# The cause of death ensemble model (CODEm), and the covariates of the mortality models.

CODEM_DIAGNOSTICS = OUT / "diagnostics" / "codem"


def codem_settings(wildcards):
    """Without what is set for other causes alone."""
    settings = STUDY.mortality.codem.model_dump(mode="json")
    for key in ("covariates", "age_breaks"):
        settings[key] = {c: own for c, own in settings[key].items() if c == wildcards.cause}
    return settings


rule model_covariates:
    input:
        WORK / ("risk" if STUDY.risk and STUDY.risk.covariates else "") / "covariates.nc",
    output:
        covariates=WORK / "mortality" / "covariates.nc",
        account=account_of("model_covariates"),
    log:
        log_of("model_covariates"),
    benchmark:
        benchmark_of("model_covariates")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Deriving the covariates of the mortality models"
    script:
        "../scripts/steps/model_covariates.py"


rule fit_codem:
    input:
        **DEMOGRAPHY,
        points=WORK / "mortality" / "points" / "{cause}.parquet",
        stars=ancient(WORK / "prepared" / "stars.parquet"),
        covariates=MODEL_COVARIATES,
        digests=[DIGESTS / "stars.txt", COVARIATES_DIGEST],
    output:
        draws=WORK / "mortality" / "codem" / "{cause}.{sex}.formula",
        components=CODEM_DIAGNOSTICS / "components" / "{cause}.{sex}.parquet",
        covariates=CODEM_DIAGNOSTICS / "covariates" / "{cause}.{sex}.parquet",
        ensembles=CODEM_DIAGNOSTICS / "ensembles" / "{cause}.{sex}.parquet",
        account=account_of("fit_codem/{cause}.{sex}"),
    log:
        log_of("fit_codem/{cause}.{sex}"),
    benchmark:
        benchmark_of("fit_codem/{cause}.{sex}")
    conda:
        ENVIRONMENT
    params:
        **step(
            settings=codem_settings,
            noise=STUDY.mortality.noise_reduction,
            years=STUDY.years,
            draws=STUDY.draws,
            seed=STUDY.seed,
        ),
    message:
        "Modelling deaths by CODEm: {wildcards.cause}, {wildcards.sex}"
    script:
        "../scripts/steps/fit_codem.py"


MORTALITY_ACCOUNTS.append(rules.model_covariates.output.account)
if STUDY.mortality.model == "codem":
    MORTALITY_ACCOUNTS.append(each_cause(rules.fit_codem.output.account))
