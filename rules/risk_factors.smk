# The risks that are declared in the configuration, particulate matter, and those at work.

for slug, factor in RISK.factors.items():

    rule:
        name:
            f"factor_{slug}"
        input:
            **risk_inputs(factor),
        output:
            directory(risk_folder(slug)),
        resources:
            **needs(
                seconds=2.5, memory=330 + 0.0033 * GRID, disk=2e-6 * DRAWS * len(targets_of(slug))
            ),
        params:
            **risk_step(factor, risk=slug),
        message:
            "Attributable fractions of {params.risk}"
        script:
            "../scripts/steps/risk_factor.py"


if RISK.particulate_matter:
    PARTICULATES = ["particulate_matter", "ambient_pm25", "household_pm25"]

    rule particulate_matter:
        input:
            **risk_inputs(RISK.particulate_matter),
        output:
            **{slug: directory(risk_folder(slug)) for slug in PARTICULATES},
        resources:
            **needs(seconds=3 + 1.1e-7 * DRAWS, memory=320 + 0.0043 * GRID, disk=1.3e-5 * DRAWS),
        params:
            **risk_step(RISK.particulate_matter),
        message:
            "Attributable fractions of ambient and household PM2.5"
        script:
            "../scripts/steps/particulate_matter.py"


if RISK.occupational_asbestos:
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
        resources:
            **needs(seconds=1 + 9e-6 * DRAWS, memory=280, disk=2.8e-4 * DRAWS),
        params:
            **risk_step(RISK.occupational_asbestos),
        message:
            "Attributable fractions of asbestos"
        script:
            "../scripts/steps/asbestos.py"


if RISK.carcinogens(RISK_CAUSES):

    rule occupational_carcinogens:
        input:
            **risk_inputs(RISK.occupational_carcinogens),
        output:
            **{slug: directory(risk_folder(slug)) for slug in RISK.carcinogens(RISK_CAUSES)},
        resources:
            **needs(seconds=1 + 6e-5 * DRAWS, memory=350, disk=1.3e-3 * DRAWS),
        params:
            **risk_step(RISK.occupational_carcinogens),
        message:
            "Attributable fractions of the occupational carcinogens"
        script:
            "../scripts/steps/occupational_carcinogens.py"
