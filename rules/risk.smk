# Risk factors. Each risk's rule leaves a folder of attributable fractions.

from oncoburden._reference.risks import risks as known_risks
from oncoburden._settings.risk_base import source_references
from oncoburden._sources.other_outcomes import other_outcomes

RISK = STUDY.risk
# Fractions do not wait to learn which causes are left out, because the models may need them.
RISK_CAUSES = [*STUDY.causes, *(aetiologies() if AETIOLOGY_SOURCES else [])]
FRACTIONS = WORK / "risk" / "fractions"
# The risks that read the study's own burden, and so cannot be covariates of it.
RISKS_AFTER_BURDEN = []


def risk_folder(risk):
    return FRACTIONS / risk


def targets_of(risk):
    """The study's causes that a risk acts on. One that is not GBD's may act on any."""
    acted_on = known_risks()[risk].causes if risk in known_risks() else STUDY.causes
    return {LIVER if cause in aetiologies() else cause for cause in acted_on} & set(STUDY.causes)


def sources_named_in(section):
    return list(dict.fromkeys(str(name) for _, name in source_references(section)))


rule read_risk_source:
    input:
        files=lambda wildcards: source_files(wildcards.source),
        locations=WORK / "locations.parquet",
    output:
        WORK / "risk" / "sources" / "{source}.parquet",
    params:
        data_dir=str(DATA),
        settings=lambda wildcards: source_settings("risk")[wildcards.source],
        other_outcomes=lambda wildcards: other_outcomes(wildcards.source, RISK),
    message:
        "Reading {wildcards.source}"
    script:
        "../scripts/steps/read_risk_source.py"


def risk_inputs(section):
    names = [name for name in sources_named_in(section) if STUDY.sources[name].role == "risk"]
    return {
        "demography": WORK / "demography.nc",
        "tables": expand(rules.read_risk_source.output, source=names),
    }


def raw_inputs(section):
    """The tables that hold the rows of the surveys and supply series that a section names."""
    named, inputs = set(sources_named_in(section)), {}
    if named & set(SURVEY_SOURCES):
        inputs["points"] = rules.read_surveys.output.points
        inputs["answers"] = rules.read_surveys.output.answers
    if named & set(SUPPLY_SOURCES):
        inputs["supply"] = rules.read_supply.output.supply
    return inputs


def risk_step(section, **settings):
    """The params from which a script makes its `RiskContext`, with the section as `settings`."""
    return dict(
        settings=plain(section),
        sources={name: plain(STUDY.sources[name]) for name in sources_named_in(section)},
        causes=RISK_CAUSES,
        years=STUDY.years,
        draws=STUDY.draws,
        seed=STUDY.seed,
        **settings,
    )


include: "risk_factors.smk"
include: "tobacco_and_alcohol.smk"


# The risks that the study estimates: those for which some rule above makes a folder.
RISKS = [
    Path(path).name
    for each in workflow.rules
    for path in each.output
    if Path(path).parent == FRACTIONS
]


include: "attribution.smk"
