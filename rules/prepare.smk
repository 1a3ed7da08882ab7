# From counts as published to one series for each cause, population, sex and five-year age.

PREPARED = WORK / "prepared"
BY_SOURCE = PREPARED / "by_source" / "{source}"
SELECTION = {
    "causes": list(STUDY.causes),
    "required": [] if STUDY.has_all_causes else list(STUDY.causes),
    "sources": list(STUDY.sources_of("counts")),
    "exclude": [exclusion.model_dump(mode="json") for exclusion in STUDY.exclude],
    "settings": STUDY.prepare,
}


def each_source(pattern):
    return expand(pattern, source=STUDY.sources_of("counts"))


def own_files(wildcards):
    """A user's own tables, which unlike the publishers' are checked against the population."""
    source = STUDY.sources[wildcards.source]
    return " or ".join(str(DATA / path) for path in source.path) if source.reader == "table" else ""


rule recalculate_subtotals:
    input:
        counts=WORK / "sources" / "{source}",
        packages=PACKAGES,
    output:
        pieces=BY_SOURCE / "pieces.parquet",
        account=account_of("recalculate_subtotals/{source}"),
    log:
        log_of("recalculate_subtotals/{source}"),
    benchmark:
        benchmark_of("recalculate_subtotals/{source}")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Taking the totals of {wildcards.source} apart"
    script:
        "../scripts/steps/recalculate_subtotals.py"


rule map_causes:
    input:
        counts=WORK / "sources" / "{source}",
        pieces=rules.recalculate_subtotals.output.pieces,
        demography=WORK / "demography.nc",
        packages=PACKAGES,
    output:
        mapped=directory(BY_SOURCE / "mapped"),
        account=account_of("map_causes/{source}"),
    log:
        log_of("map_causes/{source}"),
    benchmark:
        benchmark_of("map_causes/{source}")
    conda:
        ENVIRONMENT
    params:
        **step(own_files=own_files),
    message:
        "Mapping the codes of {wildcards.source} to causes"
    script:
        "../scripts/steps/map_causes.py"


rule reference_rates:
    input:
        mapped=each_source(rules.map_causes.output.mapped),
        demography=WORK / "demography.nc",
        packages=PACKAGES,
    output:
        PREPARED / "reference_rates.nc",
    log:
        log_of("reference_rates"),
    benchmark:
        benchmark_of("reference_rates")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Estimating reference rates by age, sex and cause"
    script:
        "../scripts/steps/reference_rates.py"


rule split_age_sex:
    input:
        mapped=rules.map_causes.output.mapped,
        reference=rules.reference_rates.output[0],
        packages=PACKAGES,
    output:
        split=BY_SOURCE / "by_age_sex.nc",
        account=account_of("split_age_sex/{source}"),
    log:
        log_of("split_age_sex/{source}"),
    benchmark:
        benchmark_of("split_age_sex/{source}")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Splitting the ages and sexes of {wildcards.source}"
    script:
        "../scripts/steps/split_age_sex.py"


rule split_causes:
    input:
        mapped=rules.map_causes.output.mapped,
        split=rules.split_age_sex.output.split,
        reference=rules.reference_rates.output[0],
        packages=PACKAGES,
    output:
        counts=BY_SOURCE / "by_cause.nc",
        account=account_of("split_causes/{source}"),
    log:
        log_of("split_causes/{source}"),
    benchmark:
        benchmark_of("split_causes/{source}")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Splitting the groups of causes of {wildcards.source}"
    script:
        "../scripts/steps/split_causes.py"


rule rate_registration:
    input:
        counts=each_source(rules.split_causes.output.counts),
        locations=WORK / "locations.parquet",
        packages=PACKAGES,
    output:
        quality=PREPARED / "registration.parquet",
        stars=PREPARED / "stars.parquet",
    log:
        log_of("rate_registration"),
    benchmark:
        benchmark_of("rate_registration")
    conda:
        ENVIRONMENT
    params:
        **step(years=STUDY.model_years),
    message:
        "Rating vital registration"
    script:
        "../scripts/steps/rate_registration.py"


rule regression_weights:
    input:
        counts=each_source(rules.split_causes.output.counts),
        stars=rules.rate_registration.output.stars,
        reference=rules.reference_rates.output[0],
        demography=WORK / "demography.nc",
        packages=PACKAGES,
    output:
        weights=PREPARED / "regression_weights.nc",
        account=account_of("regression_weights"),
    log:
        log_of("regression_weights"),
    benchmark:
        benchmark_of("regression_weights")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Estimating redistribution weights"
    script:
        "../scripts/steps/regression_weights.py"


rule redistribute:
    input:
        counts=rules.split_causes.output.counts,
        reference=rules.reference_rates.output[0],
        weights=rules.regression_weights.output.weights,
        locations=WORK / "locations.parquet",
        packages=PACKAGES,
    output:
        counts=BY_SOURCE / "redistributed.nc",
        account=account_of("redistribute/{source}"),
    log:
        log_of("redistribute/{source}"),
    benchmark:
        benchmark_of("redistribute/{source}")
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Redistributing the ill-defined codes of {wildcards.source}"
    script:
        "../scripts/steps/redistribute.py"


rule keep_causes:
    input:
        counts=rules.redistribute.output.counts,
        packages=PACKAGES,
    output:
        cells=BY_SOURCE / "cells.parquet",
        all_causes=BY_SOURCE / "all_causes.parquet",
        account=account_of("keep_causes/{source}"),
    log:
        log_of("keep_causes/{source}"),
    benchmark:
        benchmark_of("keep_causes/{source}")
    conda:
        ENVIRONMENT
    params:
        **step(causes=list(STUDY.causes), years=STUDY.model_years),
    message:
        "Taking the selected causes from {wildcards.source}"
    script:
        "../scripts/steps/keep_causes.py"


rule select_for_mir:
    input:
        cells=each_source(rules.keep_causes.output.cells),
        quality=rules.rate_registration.output.quality,
        locations=WORK / "locations.parquet",
    output:
        pairs=PREPARED / "pairs.parquet",
        account=account_of("select_for_mir"),
    log:
        log_of("select_for_mir"),
    benchmark:
        benchmark_of("select_for_mir")
    conda:
        ENVIRONMENT
    params:
        **step(**SELECTION),
    message:
        "Pairing cases with deaths"
    script:
        "../scripts/steps/select_for_mir.py"


rule select_for_mortality:
    input:
        cells=each_source(rules.keep_causes.output.cells),
        quality=rules.rate_registration.output.quality,
        locations=WORK / "locations.parquet",
        all_causes=each_source(rules.keep_causes.output.all_causes),
    output:
        deaths=PREPARED / "deaths.parquet",
        incidence=PREPARED / "incidence.parquet",
        account=account_of("select_for_mortality"),
    log:
        log_of("select_for_mortality"),
    benchmark:
        benchmark_of("select_for_mortality")
    conda:
        ENVIRONMENT
    params:
        **step(**SELECTION),
    message:
        "Keeping one source for each population and year"
    script:
        "../scripts/steps/select_for_mortality.py"


PREPARE_ACCOUNTS = [
    account_of("demography"),
    account_of("covariates"),
    *each_source(account_of("read/{source}")),
    *each_source(rules.recalculate_subtotals.output.account),
    *each_source(rules.map_causes.output.account),
    *each_source(rules.split_age_sex.output.account),
    *each_source(rules.split_causes.output.account),
    rules.regression_weights.output.account,
    *each_source(rules.redistribute.output.account),
    *each_source(rules.keep_causes.output.account),
    rules.select_for_mir.output.account,
    rules.select_for_mortality.output.account,
]
