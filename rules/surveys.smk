# The raw inputs from which exposure to risks is modelled: surveys, and series of supply.

SURVEY_SOURCES = list(STUDY.sources_of("surveys"))
SUPPLY_SOURCES = list(STUDY.sources_of("supply"))
RAW_READING = {
    "data_dir": str(DATA),
    "exclude": [exclusion.model_dump(mode="json") for exclusion in STUDY.exclude],
}


if SURVEY_SOURCES:

    rule read_surveys:
        input:
            files=source_files(*SURVEY_SOURCES),
            locations=rules.locations.output[0],
        output:
            points=WORK / "risk" / "surveys.parquet",
            answers=WORK / "risk" / "survey_answers.parquet",
            account=account_of("read_surveys"),
        resources:
            **light(seconds=3, memory=500),
        params:
            **RAW_READING,
            sources=source_settings("surveys"),
        message:
            "Reading and tabulating the surveys"
        script:
            "../scripts/steps/read_surveys.py"


if SUPPLY_SOURCES:

    rule read_supply:
        input:
            files=source_files(*SUPPLY_SOURCES),
            locations=rules.locations.output[0],
        output:
            supply=WORK / "risk" / "supply.parquet",
            account=account_of("read_supply"),
        params:
            **RAW_READING,
            sources=source_settings("supply"),
        message:
            "Reading the series of supply"
        script:
            "../scripts/steps/read_supply.py"
