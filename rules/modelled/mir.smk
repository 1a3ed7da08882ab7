# Mortality-to-incidence ratios, from matched cases and deaths.


rule clean_mir_pairs:
    input:
        covariates=HAQ,
        pairs=BY_CAUSE / "{cause}" / "pairs.parquet",
    output:
        pairs=WORK / "mir" / "{cause}.pairs.parquet",
        caps=WORK / "mir" / "{cause}.caps.parquet",
        account=account_of("clean_mir_pairs/{cause}"),
    params:
        settings=STUDY.mir.model_dump(exclude={"stgpr"}),
    message:
        "Cleaning the pairs of cases and deaths: {wildcards.cause}"
    script:
        "../../scripts/steps/clean_mir_pairs.py"


rule model_mir:
    input:
        covariates=HAQ,
        pairs=rules.clean_mir_pairs.output.pairs,
        caps=rules.clean_mir_pairs.output.caps,
    output:
        mean=WORK / "mir" / "{cause}.nc",
        draws=WORK / "mir" / "{cause}.formula.nc",
        account=account_of("model_mir/{cause}"),
    resources:
        **needs(
            seconds=2 + 2e-4 * SPAN + 1.5e-6 * DRAWS, memory=220 + 0.027 * SPAN, disk=0.002 * SPAN
        ),
    params:
        settings=plain(STUDY.mir.stgpr),
        years=STUDY.years,
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Modelling mortality-to-incidence ratios: {wildcards.cause}"
    script:
        "../../scripts/steps/model_mir.py"
