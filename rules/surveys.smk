# The raw inputs from which exposure to risks is modelled: surveys, and series of supply.

SURVEY_SOURCES = list(STUDY.sources_of("surveys"))
SUPPLY_SOURCES = list(STUDY.sources_of("supply"))
RAW_READING = {
    "data_dir": str(DATA),
    "exclude": [exclusion.model_dump(mode="json") for exclusion in STUDY.exclude],
}


rule read_surveys:
    input:
        files=source_files(*SURVEY_SOURCES),
        locations=rules.locations.output[0],
    output:
        points=WORK / "risk" / "surveys.parquet",
        answers=WORK / "risk" / "survey_answers.parquet",
        account=account_of("read_surveys"),
    log:
        log_of("read_surveys"),
    benchmark:
        benchmark_of("read_surveys")
    conda:
        ENVIRONMENT
    params:
        **step(sources=source_settings("surveys"), **RAW_READING),
    message:
        "Reading and tabulating the surveys"
    script:
        "../scripts/steps/read_surveys.py"


rule read_supply:
    input:
        files=source_files(*SUPPLY_SOURCES),
        locations=rules.locations.output[0],
    output:
        supply=WORK / "risk" / "supply.parquet",
        account=account_of("read_supply"),
    log:
        log_of("read_supply"),
    benchmark:
        benchmark_of("read_supply")
    conda:
        ENVIRONMENT
    params:
        **step(sources=source_settings("supply"), **RAW_READING),
    message:
        "Reading the series of supply"
    script:
        "../scripts/steps/read_supply.py"


def raw_inputs(section):
    """The tables that hold the rows of the surveys and supply series that a section names."""
    named, inputs = set(sources_named_in(section)), {}
    if named & set(SURVEY_SOURCES):
        inputs["points"] = rules.read_surveys.output.points
        inputs["answers"] = rules.read_surveys.output.answers
    if named & set(SUPPLY_SOURCES):
        inputs["supply"] = rules.read_supply.output.supply
    return inputs


if SURVEY_SOURCES:
    RISK_ACCOUNTS.append(rules.read_surveys.output.account)
if SUPPLY_SOURCES:
    RISK_ACCOUNTS.append(rules.read_supply.output.account)
