# Every step's account of its counts, gathered in the order of the flow.

BURDEN_ACCOUNTS = (
    PREPARE_ACCOUNTS + MIR_ACCOUNTS + MORTALITY_ACCOUNTS + NONFATAL_ACCOUNTS + RISK_ACCOUNTS
)


rule ledger:
    input:
        list(dict.fromkeys([*(BURDEN_ACCOUNTS if STUDY.causes else []), *ALCOHOL_CASES_ACCOUNTS])),
    output:
        ledger=OUT / "ledger.parquet",
        notices=OUT / "notices.parquet",
    log:
        log_of("ledger"),
    benchmark:
        benchmark_of("ledger")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Gathering the ledger"
    script:
        "../scripts/steps/ledger.py"
