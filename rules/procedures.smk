# The share of patients who have their cancer's operation, where a source gives hospital counts.


rule read_procedures:
    input:
        files=source_files(*STUDY.sources_of("procedures")),
        locations=WORK / "locations.parquet",
    output:
        counts=WORK / "nonfatal" / "procedures.parquet",
        account=account_of("read_procedures"),
    priority: 100
    params:
        causes=STUDY.causes,
        data_dir=str(DATA),
        sources=source_settings("procedures"),
    message:
        "Reading hospital procedures"
    script:
        "../scripts/steps/read_procedures.py"


rule model_procedures:
    input:
        counts=rules.read_procedures.output.counts,
        mirs=[] if OBSERVED else each_cause(WORK / "mir" / "{cause}.nc", among=OPERATED_CAUSES),
        means=WORK / "observed" / "counts.nc" if OBSERVED else rules.codcorrect.output.means,
        left_out=LEFT_OUT,
        demography=WORK / "demography.nc",
        locations=WORK / "locations.parquet",
    output:
        proportions=WORK / "nonfatal" / "proportions.nc",
        fits=RESULTS / "diagnostics" / "procedures.parquet",
        account=account_of("model_procedures"),
    resources:
        **needs(seconds=2 + 2e-4 * SPAN, memory=220 + 0.027 * SPAN, disk=0.002 * SPAN),
    params:
        causes=estimated_causes,
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Modelling the share of patients who are operated on"
    script:
        "../scripts/steps/model_procedures.py"
