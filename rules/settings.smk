# The settings behind the results, defaults included. They are recorded last, so that a run which
# stops half way cannot pass its settings off as those of earlier results.


rule settings:
    input:
        RESULTS if STUDY.causes else [],
        ALCOHOL_CASES_RESULTS,
        rules.ledger.output,
        rules.checksums.output,
    output:
        OUT / "settings.json",
    log:
        log_of("settings"),
    benchmark:
        benchmark_of("settings")
    conda:
        ENVIRONMENT
    params:
        # As text, because Snakemake would not see a change in the order of the sources.
        **step(study=lambda wildcards: STUDY.model_dump_json(), files=SIMULATED_INPUTS),
    message:
        "Recording the settings"
    script:
        "../scripts/steps/settings.py"
