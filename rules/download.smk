# Input files that are absent and have an address, and the checksums of all input files.

INPUT_FILES = {}
for source in STUDY.sources.values():
    for path, download in source.files().items():
        INPUT_FILES[path] = INPUT_FILES.get(path) or download

# Snakemake deletes a rule's outputs before it runs the rule, so a file that is there gets no rule.
for number, (path, download) in enumerate(INPUT_FILES.items(), start=1):
    if download and STUDY.data_dir is not None and not (DATA / path).exists():

        rule:
            name:
                f"download_{number}"
            output:
                update(DATA / path),
                record_of(DATA / path),
            log:
                log_of(f"download/{number}_{Path(path).name}"),
            benchmark:
                benchmark_of(f"download/{number}_{Path(path).name}")
            conda:
                ENVIRONMENT
            params:
                **step(download=download, declared=formats_of(DATA / path)),
            message:
                "Downloading {output[0]}"
            script:
                "../scripts/steps/download.py"


rule checksums:
    input:
        source_files(*STUDY.sources),
        HISTORY,
    output:
        OUT / "checksums.txt",
    log:
        log_of("checksums"),
    benchmark:
        benchmark_of("checksums")
    conda:
        ENVIRONMENT
    params:
        **step(
            data=str(DATA),
            expected={
                path: download and download.sha256 for path, download in INPUT_FILES.items()
            },
        ),
    message:
        "Recording the checksums of the input files"
    script:
        "../scripts/steps/checksums.py"
