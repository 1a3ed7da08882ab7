# Risk factors. Each family's rules leave a folder of attributable fractions for each of its risks.

from oncoburden._settings.risk import RiskSettings
from oncoburden._settings.risk_base import source_references
from oncoburden._reference.causes import aetiologies

RISK = STUDY.risk or RiskSettings()
# Fractions do not wait to learn which causes are left out, because the models may need them.
RISK_CAUSES = [*STUDY.causes, *(aetiologies() if AETIOLOGY_SOURCES else [])]
RISK_ACCOUNTS = []
# The risks that have rules. Those that read the study's own burden cannot be covariates of it.
RISKS = []
RISKS_AFTER_BURDEN = []


def risk_folder(risk):
    return WORK / "risk" / "fractions" / risk


def sources_named_in(section):
    return list(dict.fromkeys(str(name) for _, name in source_references(section)))


def risk_inputs(section):
    return {
        "locations": WORK / "locations.parquet",
        "demography": WORK / "demography.nc",
        "files": source_files(*sources_named_in(section)),
    }


def risk_step(section, **settings):
    """The params from which a script makes its `RiskContext`, with the section as `settings`."""
    return step(
        settings=section,
        sources={
            name: STUDY.sources[name].model_dump(mode="json") for name in sources_named_in(section)
        },
        data_dir=str(DATA),
        causes=RISK_CAUSES,
        years=STUDY.years,
        draws=STUDY.draws,
        seed=STUDY.seed,
        **settings,
    )


# One include for each family of risks.
include: "risk_factors.smk"
include: "surveys.smk"
include: "tobacco.smk"
include: "alcohol.smk"
