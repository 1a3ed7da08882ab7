# Causes that are sums or parts of the modelled ones, draw by draw.


def addends(wildcards):
    members = reported_sums(SUMS, left_out())[wildcards.cause]
    return {name: [draws_of(name, cause) for cause in members] for name in PRIMARY_MEASURES}


if SUMS:

    rule add_causes:
        input:
            unpack(addends),
        output:
            **new_draws(*PRIMARY_MEASURES),
        wildcard_constraints:
            cause="|".join(SUM_NAMES),
        priority: BEFORE_SUMS
        resources:
            **drawing(*PRIMARY_MEASURES),
        message:
            "Adding up the causes of {wildcards.cause}"
        script:
            "../scripts/steps/add_causes.py"

    rule list_causes:
        input:
            LEFT_OUT,
        output:
            causes=RESULTS / "diagnostics" / "causes.parquet",
            account=account_of("list_causes"),
        params:
            sums=SUMS,
            left_out=left_out,
        message:
            "Listing the causes in each sum"
        script:
            "../scripts/steps/list_causes.py"


if AETIOLOGY_SOURCES:

    rule read_aetiologies:
        input:
            file=source_files(*AETIOLOGY_SOURCES),
            locations=WORK / "locations.parquet",
        output:
            shares=WORK / "aetiologies.parquet",
            account=account_of("read_aetiologies"),
        params:
            data_dir=str(DATA),
            sources=source_settings("aetiologies"),
        message:
            "Reading the aetiologies of liver cancer"
        script:
            "../scripts/steps/read_aetiologies.py"

    rule split_liver:
        input:
            **{measure: draws_of(measure, LIVER) for measure in PRIMARY_MEASURES},
            shares=rules.read_aetiologies.output.shares,
        output:
            **new_draws(*PRIMARY_MEASURES),
            shares=WORK / "draws" / "shares" / "{cause}.formula.nc",
        wildcard_constraints:
            cause="|".join(aetiologies()),
        resources:
            **drawing(*PRIMARY_MEASURES),
        params:
            seed=STUDY.seed,
        message:
            "Splitting {wildcards.cause} from liver cancer"
        script:
            "../scripts/steps/split_liver.py"
