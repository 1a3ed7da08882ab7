# The risks that are declared in the configuration, particulate matter, and those at work.

for slug, factor in RISK.factors.items():
    RISKS.append(slug)

    rule:
        name:
            f"factor_{slug}"
        input:
            **risk_inputs(factor),
        output:
            directory(risk_folder(slug)),
        log:
            log_of(f"risk_factor/{slug}"),
        benchmark:
            benchmark_of(f"risk_factor/{slug}")
        conda:
            ENVIRONMENT
        params:
            **risk_step(factor, risk=slug),
        message:
            "Attributable fractions of {params.risk}"
        script:
            "../scripts/steps/risk_factor.py"


if RISK.particulate_matter:
    PARTICULATES = ["particulate_matter", "ambient_pm25", "household_pm25"]
    RISKS += PARTICULATES

    rule particulate_matter:
        input:
            **risk_inputs(RISK.particulate_matter),
        output:
            **{slug: directory(risk_folder(slug)) for slug in PARTICULATES},
        log:
            log_of("particulate_matter"),
        benchmark:
            benchmark_of("particulate_matter")
        conda:
            ENVIRONMENT
        params:
            **risk_step(
                RISK.particulate_matter,
            ),
        message:
            "Attributable fractions of ambient and household PM2.5"
        script:
            "../scripts/steps/particulate_matter.py"


if RISK.occupational_asbestos:
    RISKS.append("occupational_asbestos")
    if not RISK.occupational_asbestos.mesothelioma:
        RISKS_AFTER_BURDEN.append("occupational_asbestos")

    rule asbestos:
        input:
            **risk_inputs(RISK.occupational_asbestos),
            deaths=(
                []
                if RISK.occupational_asbestos.mesothelioma
                else each_cause(draws_of("deaths"), among=["mesothelioma"])
            ),
        output:
            directory(risk_folder("occupational_asbestos")),
        log:
            log_of("asbestos"),
        benchmark:
            benchmark_of("asbestos")
        conda:
            ENVIRONMENT
        params:
            **risk_step(
                RISK.occupational_asbestos,
            ),
        message:
            "Attributable fractions of asbestos"
        script:
            "../scripts/steps/asbestos.py"


if RISK.carcinogens(RISK_CAUSES):
    RISKS += RISK.carcinogens(RISK_CAUSES)

    rule occupational_carcinogens:
        input:
            **risk_inputs(RISK.occupational_carcinogens),
        output:
            **{slug: directory(risk_folder(slug)) for slug in RISK.carcinogens(RISK_CAUSES)},
        log:
            log_of("occupational_carcinogens"),
        benchmark:
            benchmark_of("occupational_carcinogens")
        conda:
            ENVIRONMENT
        params:
            **risk_step(RISK.occupational_carcinogens),
        message:
            "Attributable fractions of the occupational carcinogens"
        script:
            "../scripts/steps/occupational_carcinogens.py"
