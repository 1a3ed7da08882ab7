# The data that each cause's models get.

BY_CAUSE = WORK / "by_cause"
HAQ = BY_CAUSE / "haq.nc"
MODEL_COVARIATES = BY_CAUSE / "{cause}" / "covariates.nc"


rule select_for_mir:
    input:
        cells=each_source(rules.keep_causes.output.cells),
        quality=rules.rate_registration.output.quality,
        locations=WORK / "locations.parquet",
    output:
        pairs=PREPARED / "pairs.parquet",
        account=account_of("select_for_mir"),
    resources:
        **SELECTION_RESOURCES,
    params:
        **SELECTION,
    message:
        "Pairing cases with deaths"
    script:
        "../../scripts/steps/select_for_mir.py"


rule select_for_mortality:
    input:
        cells=each_source(rules.keep_causes.output.cells),
        quality=rules.rate_registration.output.quality,
        locations=WORK / "locations.parquet",
        all_causes=each_source(rules.keep_causes.output.all_causes),
    output:
        deaths=PREPARED / "deaths.parquet",
        incidence=PREPARED / "incidence.parquet",
        account=account_of("select_for_mortality"),
    resources:
        **SELECTION_RESOURCES,
    params:
        **SELECTION,
    message:
        "Keeping one source for each population and year"
    script:
        "../../scripts/steps/select_for_mortality.py"


checkpoint assess_causes:
    input:
        pairs=rules.select_for_mir.output.pairs,
        deaths=rules.select_for_mortality.output.deaths,
        incidence=rules.select_for_mortality.output.incidence,
        survival=WORK / "nonfatal" / "survival.parquet",
    output:
        left_out=WORK / "left_out.json",
        account=account_of("assess_causes"),
    priority: 100
    params:
        causes=STUDY.causes,
        may_leave_out=STUDY.has_all_causes,
        mir=plain(STUDY.mir),
        nonfatal=plain(STUDY.nonfatal),
    message:
        "Finding the causes with too little data"
    script:
        "../../scripts/steps/assess_causes.py"


checkpoint split_by_cause:
    """After this checkpoint, a model whose own data came out the same is no longer due."""
    input:
        pairs=rules.select_for_mir.output.pairs,
        deaths=rules.select_for_mortality.output.deaths,
        incidence=rules.select_for_mortality.output.incidence,
        stars=rules.rate_registration.output.stars,
        covariates=rules.covariates.output.covariates,
        model_covariates=WORK / "mortality" / "covariates.nc",
    output:
        pairs=files_of(BY_CAUSE / "{cause}" / "pairs.parquet", STUDY.causes),
        deaths=files_of(BY_CAUSE / "{cause}" / "deaths.parquet", STUDY.causes),
        incidence=files_of(BY_CAUSE / "{cause}" / "incidence.parquet", STUDY.causes),
        covariates=files_of(MODEL_COVARIATES, STUDY.causes),
        all_covariates=BY_CAUSE / "covariates.nc",
        haq=HAQ,
        stars=BY_CAUSE / "stars.parquet",
    priority: 100
    params:
        causes=STUDY.causes,
        configured={cause: list(own) for cause, own in STUDY.mortality.codem.covariates.items()},
    message:
        "Giving each cause its own data"
    script:
        "../../scripts/steps/split_by_cause.py"
