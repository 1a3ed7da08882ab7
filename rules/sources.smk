# Each source of cases or deaths, read from its publisher's layout into one common form.

COUNT_SOURCES = list(STUDY.sources_of("counts"))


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
    log:
        log_of("read_source/{source}"),
    benchmark:
        benchmark_of("read_source/{source}")
    conda:
        ENVIRONMENT
    params:
        **step(data=lambda wildcards: str(DATA)),
        settings=lambda wildcards: source_settings("counts")[wildcards.source],
    message:
        "Reading {wildcards.source}"
    script:
        "../scripts/steps/read_source.py"
