# Survival, from mortality-to-incidence ratios.


rule survival:
    input:
        survival=rules.read_survival.output.survival,
        mirs=each_cause(WORK / "mir" / "{cause}.nc"),
        deaths=rules.codcorrect.output.means,
        locations=WORK / "locations.parquet",
    output:
        models=WORK / "nonfatal" / "survival.nc",
        pairs=RESULTS / "diagnostics" / "survival.parquet",
        account=account_of("survival"),
    priority: BEFORE_SUMS
    resources:
        **light(seconds=2.5 + 4.4e-5 * SPAN * CAUSES, memory=260 + 0.0008 * SPAN * CAUSES),
    params:
        causes=estimated_causes,
        settings=STUDY.nonfatal.model_dump(exclude={"prevalence", "life_table"}),
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Fitting survival to mortality-to-incidence ratios"
    script:
        "../../scripts/steps/survival.py"
