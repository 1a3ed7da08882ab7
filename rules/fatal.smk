# Years of life lost.


rule life_table:
    input:
        files=source_files(
            *STUDY.sources_of("life_table"), *STUDY.sources_of("background_disability")
        ),
        demography=WORK / "demography.nc",
        locations=WORK / "locations.parquet",
    output:
        WORK / "nonfatal" / "life_table.nc",
        account=account_of("life_table"),
    priority: 100
    params:
        reference=STUDY.nonfatal.life_table,
        data_dir=str(DATA),
        life_tables=source_settings("life_table"),
        disabilities=source_settings("background_disability"),
    message:
        "Deriving years lost per death and background mortality"
    script:
        "../scripts/steps/life_table.py"


if "ylls" in STUDY.measures:

    rule ylls:
        input:
            deaths=draws_of("deaths"),
            life_table=rules.life_table.output[0],
        output:
            **new_draws("ylls"),
        wildcard_constraints:
            cause="[a-z_]+",
        priority: BEFORE_SUMS
        resources:
            **drawing("ylls"),
        message:
            "Years of life lost to {wildcards.cause}"
        script:
            "../scripts/steps/ylls.py"
