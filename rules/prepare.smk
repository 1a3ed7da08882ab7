# From counts as published to one series for each cause, population, sex and five-year age.

PREPARED = WORK / "prepared"
BY_SOURCE = PREPARED / "by_source" / "{source}"
SELECTION = {
    "causes": list(STUDY.causes),
    "required": [] if STUDY.has_all_causes else list(STUDY.causes),
    "sources": list(STUDY.sources_of("counts")),
    "exclude": [exclusion.model_dump(mode="json") for exclusion in STUDY.exclude],
    "settings": plain(STUDY.prepare),
}
BY_SOURCE_RESOURCES = light(
    seconds=by_source(1.4 + 4e-5 * SPAN, 0.012),
    memory=by_source(480 + 0.17 * SPAN, 2.5),
    disk=by_source(0, 0.06),
)
SELECTION_RESOURCES = light(
    seconds=2 + 0.003 * COUNTS_MB * CAUSES, memory=280 + 0.002 * SPAN + 0.22 * COUNTS_MB * CAUSES
)


def each_source(pattern):
    return expand(pattern, source=STUDY.sources_of("counts"))


def own_files(wildcards):
    """The files in which a count above its population is refused. WHO's and IARC's own files
    hold many places and cannot be corrected, so their odd rates get a warning only."""
    source = STUDY.sources[wildcards.source]
    if source.reader in ("who_raw", "who_portal", "ci5"):
        return ""
    paths = [source.path] if isinstance(source.path, str) else source.path
    return " or ".join(str(DATA / path) for path in paths)


def given_settings(wildcards):
    """Without the defaults, since a reader warns of some that the user has not confirmed."""
    return STUDY.sources[wildcards.source].model_dump(mode="json", exclude_unset=True)


def packages_read_by(wildcards):
    """Only WHO's raw files are pooled by what the packages name."""
    is_pooled = STUDY.sources[wildcards.source].reader == "who_raw"
    return PACKAGES if is_pooled else []


rule read_source:
    input:
        files=lambda wildcards: source_files(wildcards.source),
        packages=packages_read_by,
        locations=WORK / "locations.parquet",
    output:
        counts=directory(WORK / "sources" / "{source}"),
        account=account_of("read/{source}"),
    resources:
        **light(seconds=by_source(2, 0.075), memory=by_source(330 + 0.025 * SPAN, 5.1)),
    params:
        data=str(DATA),
        settings=given_settings,
        is_alone=lambda wildcards: STUDY.is_alone(wildcards.source),
    message:
        "Reading {wildcards.source}"
    script:
        "../scripts/steps/read_source.py"


rule recalculate_subtotals:
    input:
        counts=WORK / "sources" / "{source}",
        packages=PACKAGES,
    output:
        pieces=BY_SOURCE / "pieces.parquet",
        account=account_of("recalculate_subtotals/{source}"),
    resources:
        **BY_SOURCE_RESOURCES,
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
    resources:
        **BY_SOURCE_RESOURCES,
    params:
        own_files=own_files,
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
    resources:
        **BY_SOURCE_RESOURCES,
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
    resources:
        **BY_SOURCE_RESOURCES,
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
    params:
        years=STUDY.model_years,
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
    resources:
        **BY_SOURCE_RESOURCES,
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
    resources:
        **light(seconds=by_source(1.3, 0.01), memory=by_source(860, 0.18 * CAUSES)),
    params:
        causes=list(STUDY.causes),
        years=STUDY.model_years,
        is_table=lambda wildcards: STUDY.sources[wildcards.source].reader == "table",
        is_observed=STUDY.mode == "observed",
    message:
        "Taking the selected causes from {wildcards.source}"
    script:
        "../scripts/steps/keep_causes.py"
