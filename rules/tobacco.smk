# Smoking and chewing tobacco: from surveys and supply, or finished estimates, to fractions.


rule smoking:
    input:
        **risk_inputs(RISK.smoking),
        **raw_inputs(RISK.smoking),
    output:
        directory(risk_folder("smoking")),
    log:
        log_of("smoking"),
    benchmark:
        benchmark_of("smoking")
    conda:
        ENVIRONMENT
    params:
        **risk_step(
            RISK.smoking,
        ),
    message:
        "Estimating smoking and its attributable fractions"
    script:
        "../scripts/steps/smoking.py"


rule chewing_tobacco:
    input:
        **risk_inputs(RISK.chewing_tobacco),
        **raw_inputs(RISK.chewing_tobacco),
    output:
        directory(risk_folder("chewing_tobacco")),
    log:
        log_of("chewing_tobacco"),
    benchmark:
        benchmark_of("chewing_tobacco")
    conda:
        ENVIRONMENT
    params:
        **risk_step(
            RISK.chewing_tobacco,
        ),
    message:
        "Estimating chewing tobacco and its attributable fractions"
    script:
        "../scripts/steps/chewing_tobacco.py"


RISKS += [risk for risk in ("smoking", "chewing_tobacco") if getattr(RISK, risk)]
