# Smoking, chewing tobacco and alcohol: from surveys and supply, or finished estimates, to fractions.


def modelling_exposure(risk, seconds):
    """The resources of these rules, which take `seconds` to fit their models."""
    draws = DRAWS * len(targets_of(risk))
    memory = 430 + 0.066 * SPAN + 0.018 * DRAWS_OF_A_PLACE
    return needs(seconds=seconds + 7e-7 * draws, memory=memory, disk=1.2e-4 * draws)


if RISK.smoking:

    rule smoking:
        input:
            **risk_inputs(RISK.smoking),
            **raw_inputs(RISK.smoking),
        output:
            directory(risk_folder("smoking")),
        resources:
            **modelling_exposure("smoking", seconds=15 + 0.005 * SPAN),
        params:
            **risk_step(RISK.smoking),
        message:
            "Estimating smoking and its attributable fractions"
        script:
            "../scripts/steps/smoking.py"


if RISK.chewing_tobacco:

    rule chewing_tobacco:
        input:
            **risk_inputs(RISK.chewing_tobacco),
            **raw_inputs(RISK.chewing_tobacco),
        output:
            directory(risk_folder("chewing_tobacco")),
        resources:
            **modelling_exposure("chewing_tobacco", seconds=8),
        params:
            **risk_step(RISK.chewing_tobacco),
        message:
            "Estimating chewing tobacco and its attributable fractions"
        script:
            "../scripts/steps/chewing_tobacco.py"


if RISK.alcohol:

    rule alcohol:
        input:
            **risk_inputs(RISK.alcohol),
            **raw_inputs(RISK.alcohol),
        output:
            directory(risk_folder("alcohol")),
        resources:
            **modelling_exposure("alcohol", seconds=9 + 7e-4 * SPAN),
        params:
            **risk_step(RISK.alcohol),
        message:
            "Estimating drinking and its attributable fractions"
        script:
            "../scripts/steps/alcohol.py"
