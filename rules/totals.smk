# Causes that are sums or parts of the modelled ones, draw by draw.

from oncoburden._settings.results import PARTIAL
from oncoburden._reference.causes import LIVER, aetiologies
from oncoburden._results.hierarchy import reported_sums, selected_sums

SUMS = selected_sums(STUDY.causes, STUDY.results.cause_groups)
AETIOLOGY_SOURCES = list(STUDY.sources_of("aetiologies")) if LIVER in STUDY.causes else []
SUM_NAMES = [name + suffix for name in SUMS for suffix in ("", PARTIAL)]
TOTALS_ACCOUNTS, TOTALS_RESULTS = [], []


def reported_causes(wildcards=None):
    modelled = estimated_causes()
    parts = aetiologies() if AETIOLOGY_SOURCES and LIVER in modelled else []
    return [*modelled, *reported_sums(SUMS, left_out()), *parts]


def sums_first(wildcards):
    """A sum works every member's draws out again, so its jobs are the longest."""
    return 10 * (wildcards.cause in SUM_NAMES)


def addends(wildcards):
    members = reported_sums(SUMS, left_out())[wildcards.cause]
    return {name: [draws_of(name, cause) for cause in members] for name in PRIMARY_MEASURES}


if SUMS:

    rule add_causes:
        input:
            unpack(addends),
        output:
            **new_draws(*PRIMARY_MEASURES),
        log:
            log_of("add_causes/{cause}"),
        benchmark:
            benchmark_of("add_causes/{cause}")
        wildcard_constraints:
            cause="|".join(SUM_NAMES),
        priority: BEFORE_SUMS
        conda:
            ENVIRONMENT
        params:
            **draws_step(),
        message:
            "Adding up the causes of {wildcards.cause}"
        script:
            "../scripts/steps/add_causes.py"

    rule list_causes:
        input:
            LEFT_OUT,
            HISTORY,
        output:
            causes=OUT / "diagnostics" / "causes.parquet",
            account=account_of("list_causes"),
        log:
            log_of("list_causes"),
        benchmark:
            benchmark_of("list_causes")
        conda:
            ENVIRONMENT
        params:
            **step(sums=SUMS, left_out=left_out),
        message:
            "Listing the causes in each sum"
        script:
            "../scripts/steps/list_causes.py"

    TOTALS_ACCOUNTS.append(rules.list_causes.output.account)
    TOTALS_RESULTS.append(rules.list_causes.output.causes)


if AETIOLOGY_SOURCES:

    rule read_aetiologies:
        input:
            file=source_files(*AETIOLOGY_SOURCES),
            locations=WORK / "locations.parquet",
        output:
            shares=WORK / "aetiologies.parquet",
            account=account_of("read_aetiologies"),
        log:
            log_of("read_aetiologies"),
        benchmark:
            benchmark_of("read_aetiologies")
        conda:
            ENVIRONMENT
        params:
            **step(data_dir=str(DATA), sources=source_settings("aetiologies")),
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
            shares=WORK / "draws" / "shares" / "{cause}.formula",
        log:
            log_of("split_liver/{cause}"),
        benchmark:
            benchmark_of("split_liver/{cause}")
        wildcard_constraints:
            cause="|".join(aetiologies()),
        conda:
            ENVIRONMENT
        params:
            **draws_step(seed=STUDY.seed),
        message:
            "Splitting {wildcards.cause} from liver cancer"
        script:
            "../scripts/steps/split_liver.py"

    TOTALS_ACCOUNTS.append(rules.read_aetiologies.output.account)
