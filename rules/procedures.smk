# The share of patients who have their cancer's operation, where a source gives hospital counts.

from oncoburden._reference.procedures import procedures

OPERATED_CAUSES = list(procedures()) if STUDY.sources_of("procedures") else []
PROCEDURE_ACCOUNTS, PROCEDURE_RESULTS = [], []

if OPERATED_CAUSES:

    rule read_procedures:
        input:
            files=source_files(*STUDY.sources_of("procedures")),
            locations=WORK / "locations.parquet",
        output:
            counts=WORK / "nonfatal" / "procedures.parquet",
            account=account_of("read_procedures"),
        log:
            log_of("read_procedures"),
        benchmark:
            benchmark_of("read_procedures")
        priority: 100
        conda:
            ENVIRONMENT
        params:
            **step(
                causes=STUDY.causes,
                data_dir=str(DATA),
                sources=source_settings("procedures"),
            ),
        message:
            "Reading hospital procedures"
        script:
            "../scripts/steps/read_procedures.py"

    rule model_procedures:
        input:
            counts=rules.read_procedures.output.counts,
            mirs=[] if OBSERVED else each_cause(WORK / "mir" / "{cause}.nc", among=OPERATED_CAUSES),
            means=WORK / "observed" / "counts.nc" if OBSERVED else rules.codcorrect.output.means,
            left_out=[WORK / "left_out.json"] if STUDY.has_all_causes else [],
            demography=WORK / "demography.nc",
            locations=WORK / "locations.parquet",
        output:
            proportions=WORK / "nonfatal" / "proportions.nc",
            fits=OUT / "diagnostics" / "procedures.parquet",
            account=account_of("model_procedures"),
        log:
            log_of("model_procedures"),
        benchmark:
            benchmark_of("model_procedures")
        conda:
            ENVIRONMENT
        params:
            **step(causes=estimated_causes, draws=STUDY.draws, seed=STUDY.seed),
        message:
            "Modelling the share of patients who are operated on"
        script:
            "../scripts/steps/model_procedures.py"

    PROCEDURE_ACCOUNTS = [account_of("read_procedures"), account_of("model_procedures")]
    PROCEDURE_RESULTS = [rules.model_procedures.output.fits]


def proportions_of(wildcards):
    return [WORK / "nonfatal" / "proportions.nc"] if wildcards.cause in OPERATED_CAUSES else []
