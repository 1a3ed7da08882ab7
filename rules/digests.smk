# Digests of each cause's prepared data, by which a model is refitted only if its own data changed.
#
# The models read the shared tables as `ancient`, and depend on these small files instead. Snakemake
# finds by its checksum that one is unchanged. See docs/reruns.md.

DIGESTS = WORK / "digests"
PAIRS_DIGEST = DIGESTS / "{cause}.pairs.txt"
COUNTS_DIGEST = DIGESTS / "{cause}.counts.txt"
COVARIATES_DIGEST = DIGESTS / "{cause}.covariates.txt"


checkpoint digest_data:
    input:
        pairs=rules.select_for_mir.output.pairs,
        deaths=rules.select_for_mortality.output.deaths,
        incidence=rules.select_for_mortality.output.incidence,
        stars=rules.rate_registration.output.stars,
        demography=WORK / "demography.nc",
        covariates=WORK / "covariates.nc",
        model_covariates=WORK / "mortality" / "covariates.nc",
        history=HISTORY,
    output:
        pairs=expand(PAIRS_DIGEST, cause=STUDY.causes),
        counts=expand(COUNTS_DIGEST, cause=STUDY.causes),
        covariates=expand(COVARIATES_DIGEST, cause=STUDY.causes),
        demography=DIGESTS / "demography.txt",
        haq=DIGESTS / "haq.txt",
        stars=DIGESTS / "stars.txt",
    log:
        log_of("digest_data"),
    benchmark:
        benchmark_of("digest_data")
    priority: 100
    conda:
        ENVIRONMENT
    params:
        **step(
            causes=STUDY.causes,
            configured={
                cause: list(own) for cause, own in STUDY.mortality.codem.covariates.items()
            },
        ),
    message:
        "Finding the causes whose data have changed"
    script:
        "../scripts/steps/digest_data.py"


HAQ = {"covariates": ancient(WORK / "covariates.nc"), "haq_digest": DIGESTS / "haq.txt"}
DEMOGRAPHY = {
    "demography": ancient(WORK / "demography.nc"),
    "demography_digest": DIGESTS / "demography.txt",
}
MODEL_COVARIATES = ancient(WORK / "mortality" / "covariates.nc")
