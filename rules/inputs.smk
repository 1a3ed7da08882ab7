# The input files: the user's own, those that are downloaded, and those of the simulated world.

from oncoburden._core.formats import split_part
from oncoburden._simulate.files import ALL as SIMULATED_FILES
from oncoburden._simulate.risk_files import RISK_FILES

FORMATS = STUDY.formats(DATA)
PACKAGES = [DATA / STUDY.prepare.packages] if STUDY.prepare.packages else []
OUTLINES = {"outlines": DATA / STUDY.report.outlines} if STUDY.report.outlines else {}
# Each file of the sources, with its address if it has one.
DOWNLOADS = {}
for source in STUDY.sources.values():
    for path, download in source.files().items():
        DOWNLOADS[path] = DOWNLOADS.get(path) or download


def source_files(*names):
    paths = dict.fromkeys(path for name in names for path in STUDY.sources[name].files())
    return [DATA / path for path in paths]


def formats_of(wildcards, input):
    """What the configuration says of how a job's input files are written."""
    return {table: given for table, given in FORMATS.items() if split_part(table)[0] in input}


# Snakemake deletes a rule's outputs before it runs the rule, so a file that is there gets no rule.
for number, (path, download) in enumerate(DOWNLOADS.items(), start=1):
    if download and STUDY.data_dir is not None and not (DATA / path).exists():

        rule:
            name:
                f"download_{number}"
            output:
                update(DATA / path),
            localrule: True
            params:
                download=plain(download),
            message:
                "Downloading {output[0]}"
            script:
                "../scripts/steps/download.py"


if STUDY.simulate is not None:
    for name, source in STUDY.sources.items():
        for path in source.files().keys() - set(SIMULATED_FILES).union(*RISK_FILES.values()):
            if not (DATA / path).exists():
                sys.exit(
                    f'\nError: sources.{name}: the simulator writes no "{path}". For files of '
                    "your own, remove `simulate` and set data_dir to their folder.\n"
                )

    rule simulate:
        output:
            [DATA / name for name in SIMULATED_FILES],
        resources:
            **needs(
                seconds=5 + 0.04 * LOCATIONS, memory=370 + 1.7 * LOCATIONS, disk=0.12 * LOCATIONS
            ),
        params:
            settings=plain(STUDY.simulate),
        message:
            "Simulating the example world"
        script:
            "../scripts/steps/simulate.py"

    for family, names in RISK_FILES.items():

        rule:
            name:
                f"simulate_{family}"
            output:
                [DATA / name for name in names],
            resources:
                **needs(seconds=4, memory=430, disk=3),
            params:
                settings=plain(STUDY.simulate),
                family=family,
            message:
                "Simulating the inputs of risks: {params.family}"
            script:
                "../scripts/steps/simulate_risks.py"


rule checksums:
    input:
        source_files(*STUDY.sources),
    output:
        RESULTS / "checksums.txt",
    params:
        data=str(DATA),
        expected={path: download and download.sha256 for path, download in DOWNLOADS.items()},
    message:
        "Recording the checksums of the input files"
    script:
        "../scripts/steps/checksums.py"


rule locations:
    input:
        source_files(*STUDY.sources_of("locations")),
    output:
        WORK / "locations.parquet",
    params:
        data_dir=str(DATA),
        sources=source_settings("locations"),
        places=[place.model_dump() for place in STUDY.locations],
    message:
        "Reading the locations"
    script:
        "../scripts/steps/locations.py"
