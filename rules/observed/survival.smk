# Survival as it is published.


rule observed_survival:
    input:
        survival=WORK / "nonfatal" / "survival.parquet",
        locations=WORK / "locations.parquet",
        left_out=LEFT_OUT,
    output:
        models=WORK / "nonfatal" / "survival.nc",
        table=RESULTS / "diagnostics" / "observed_survival.parquet",
        account=account_of("survival"),
    resources:
        **light(seconds=2.5 + 4.4e-5 * SPAN * CAUSES, memory=260 + 0.0008 * SPAN * CAUSES),
    params:
        causes=estimated_causes,
        settings=STUDY.nonfatal.model_dump(include={"min_cases", "survival_curves"}),
        years=STUDY.years,
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Finding the survival figure of each place, year, sex and age"
    script:
        "../../scripts/steps/observed_survival.py"
