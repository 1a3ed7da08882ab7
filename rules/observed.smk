# Observed mode: counts and survival as registered, in place of the models before this file.

COUNTED = [measure for measure in ("deaths", "incidence") if measure in STUDY.measures]
HAS_PREVALENCE = "prevalence" in STUDY.measures
SURVIVAL = [WORK / "nonfatal" / "survival.parquet"] * HAS_PREVALENCE

ABSENT = {measure: f"Not estimated: {why}." for measure, why in STUDY.absent_measures.items()}
if not STUDY.sources_of("death_rates"):
    ABSENT["percent"] = "Shares of all causes are not estimated: no source supplies death_rates."
for name in STUDY.sources_of("covariates"):
    ABSENT[name] = "Not used: observed mode has no covariates."


ruleorder: select_observed > assess_causes
ruleorder: observed_draws > deaths
ruleorder: observed_draws > incidence
ruleorder: observed_survival > survival


checkpoint select_observed:
    input:
        cells=each_source(rules.keep_causes.output.cells),
        quality=rules.rate_registration.output.quality,
        locations=WORK / "locations.parquet",
        survival=SURVIVAL,
        accounts=each_source(account_of("read/{source}"))
        + each_source(rules.keep_causes.output.account),
    output:
        left_out=WORK / "left_out.json",
        counts=WORK / "observed" / "counts.nc",
        table=OUT / "diagnostics" / "observed.parquet",
        account=account_of("select_observed"),
        final_account=account_of("observed_counts"),
    log:
        log_of("select_observed"),
    benchmark:
        benchmark_of("select_observed")
    priority: 100
    conda:
        ENVIRONMENT
    params:
        **step(
            **SELECTION,
            years=STUDY.years,
            measures=COUNTED,
            absent=ABSENT,
            may_leave_out=STUDY.has_all_causes,
            nonfatal=STUDY.nonfatal,
        ),
    message:
        "Taking one count for each place, year, sex and age"
    script:
        "../scripts/steps/select_observed.py"


rule observed_draws:
    input:
        counts=WORK / "observed" / "counts.nc",
    output:
        **new_draws(*COUNTED),
    log:
        log_of("observed_draws/{cause}"),
    benchmark:
        benchmark_of("observed_draws/{cause}")
    conda:
        ENVIRONMENT
    params:
        **draws_step(draws=STUDY.draws, seed=STUDY.seed),
    message:
        "Drawing about the counts of {wildcards.cause}"
    script:
        "../scripts/steps/observed_draws.py"


rule observed_survival:
    input:
        survival=WORK / "nonfatal" / "survival.parquet",
        locations=WORK / "locations.parquet",
        left_out=[WORK / "left_out.json"] if STUDY.has_all_causes else [],
    output:
        models=WORK / "nonfatal" / "survival.nc",
        table=OUT / "diagnostics" / "observed_survival.parquet",
        account=account_of("survival"),
    log:
        log_of("observed_survival"),
    benchmark:
        benchmark_of("observed_survival")
    conda:
        ENVIRONMENT
    params:
        **step(
            causes=estimated_causes,
            settings=STUDY.nonfatal.model_dump(include={"min_cases", "survival_curves"}),
            years=STUDY.years,
            draws=STUDY.draws,
            seed=STUDY.seed,
        ),
    message:
        "Finding the survival figure of each place, year, sex and age"
    script:
        "../scripts/steps/observed_survival.py"


def without(paths, unused):
    return [path for path in paths if not any(path is x or str(path) == str(x) for x in unused)]


# What the other stages asked for, less what only the models make.
MODELS_ONLY = [
    *map(account_of, ["covariates", "select_for_mir", "select_for_mortality", "assess_causes"]),
    rules.codcorrect.output.factors,
    rules.survival.output.pairs,
]
if not HAS_PREVALENCE:
    MODELS_ONLY += [*NONFATAL_RESULTS, *PREVALENCE_ACCOUNTS]

MIR_ACCOUNTS = []
MORTALITY_ACCOUNTS = [account_of("select_observed"), account_of("observed_counts")]
PREPARE_ACCOUNTS = without(PREPARE_ACCOUNTS, MODELS_ONLY)
NONFATAL_ACCOUNTS = without(NONFATAL_ACCOUNTS, MODELS_ONLY)
RESULTS = without(RESULTS, MODELS_ONLY) + [OUT / "diagnostics" / "observed.parquet"]
RESULTS += [rules.observed_survival.output.table] * HAS_PREVALENCE
