# Observed mode: deaths and cases as they are registered.

from oncoburden._observed.shortage import SETTINGS_FOR_GAPS

COUNTED = [measure for measure in ("deaths", "incidence") if measure in STUDY.measures]
SURVIVAL = [WORK / "nonfatal" / "survival.parquet"] if "prevalence" in STUDY.measures else []

ABSENT = {measure: f"Not estimated: {why}." for measure, why in STUDY.absent_measures.items()}
if not STUDY.sources_of("death_rates"):
    ABSENT["percent"] = "Shares of all causes are not estimated: no source supplies death_rates."
for name in STUDY.sources_of("covariates"):
    ABSENT[name] = "Not used: observed mode has no covariates."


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
        table=RESULTS / "diagnostics" / "observed.parquet",
        account=account_of("select_observed"),
        final_account=account_of("observed_counts"),
    priority: 100
    resources:
        **SELECTION_RESOURCES,
    params:
        **SELECTION,
        years=STUDY.years,
        measures=COUNTED,
        absent=ABSENT,
        tables={
            name: source.model_dump(mode="json", include=SETTINGS_FOR_GAPS)
            for name, source in STUDY.sources_of("counts").items()
            if source.reader == "table"
        },
        may_leave_out=STUDY.has_all_causes,
        nonfatal=plain(STUDY.nonfatal),
    message:
        "Taking one count for each place, year, sex and age"
    script:
        "../../scripts/steps/select_observed.py"


rule observed_draws:
    input:
        counts=WORK / "observed" / "counts.nc",
    output:
        **new_draws(*COUNTED),
    resources:
        **drawing(*COUNTED),
    params:
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Drawing about the counts of {wildcards.cause}"
    script:
        "../../scripts/steps/observed_draws.py"
