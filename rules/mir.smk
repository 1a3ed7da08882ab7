# Mortality-to-incidence ratios, from matched cases and deaths.


rule clean_mir_pairs:
    input:
        **HAQ,
        pairs=ancient(WORK / "prepared" / "pairs.parquet"),
        digest=PAIRS_DIGEST,
    output:
        pairs=WORK / "mir" / "{cause}.pairs.parquet",
        caps=WORK / "mir" / "{cause}.caps.parquet",
        account=account_of("clean_mir_pairs/{cause}"),
    log:
        log_of("clean_mir_pairs/{cause}"),
    benchmark:
        benchmark_of("clean_mir_pairs/{cause}")
    conda:
        ENVIRONMENT
    params:
        **step(settings=STUDY.mir.model_dump(exclude={"stgpr"})),
    message:
        "Cleaning the pairs of cases and deaths: {wildcards.cause}"
    script:
        "../scripts/steps/clean_mir_pairs.py"


rule model_mir:
    input:
        **HAQ,
        pairs=rules.clean_mir_pairs.output.pairs,
        caps=rules.clean_mir_pairs.output.caps,
    output:
        mean=WORK / "mir" / "{cause}.nc",
        draws=WORK / "mir" / "{cause}.formula",
        account=account_of("model_mir/{cause}"),
    log:
        log_of("model_mir/{cause}"),
    benchmark:
        benchmark_of("model_mir/{cause}")
    conda:
        ENVIRONMENT
    params:
        **step(
            settings=STUDY.mir.stgpr,
            years=STUDY.years,
            draws=STUDY.draws,
            seed=STUDY.seed,
        ),
    message:
        "Modelling mortality-to-incidence ratios: {wildcards.cause}"
    script:
        "../scripts/steps/model_mir.py"


MIR_ACCOUNTS = [
    each_cause(rules.clean_mir_pairs.output.account),
    each_cause(rules.model_mir.output.account),
]
