# Alcohol as GBD estimates it.

if RISK.alcohol:
    RISKS.append("alcohol")

    rule alcohol:
        input:
            **risk_inputs(RISK.alcohol),
            **raw_inputs(RISK.alcohol),
        output:
            directory(risk_folder("alcohol")),
        log:
            log_of("alcohol"),
        benchmark:
            benchmark_of("alcohol")
        conda:
            ENVIRONMENT
        params:
            **risk_step(
                RISK.alcohol,
            ),
        message:
            "Estimating drinking and its attributable fractions"
        script:
            "../scripts/steps/alcohol.py"
