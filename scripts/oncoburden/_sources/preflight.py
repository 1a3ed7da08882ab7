"""Checks, before any job starts, that the files which a configuration names are there."""

from pathlib import Path

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._settings.study import Study


def check_folders(study: Study) -> None:
    for key in ("data_dir", "output_dir"):
        if {"{", "}"} & set(getattr(study, key) or ""):
            raise InputError(f"{key}: Snakemake reads braces as wildcards. Rename the folder.")
    if Path(study.output_dir).is_file():
        raise InputError(f"output_dir: {study.output_dir} is a file. Name a folder.")


def check_files(study: Study) -> None:
    check_folders(study)
    check_grid(study)
    if study.data_dir is None:
        return
    needed = [
        (f"sources.{name}", path)
        for name, source in study.sources.items()
        for path, download in source.files().items()
        if download is None
    ]
    if study.prepare.packages:
        needed.append(("prepare.packages", study.prepare.packages))
    if study.report.outlines and study.report.enabled:
        needed.append(("report.outlines", study.report.outlines))
    missing = [
        f"  {Path(study.data_dir, path)} ({key})\n"
        for key, path in needed
        if not Path(study.data_dir, path).exists()
    ]
    if missing:
        raise InputError(
            f"these input files are missing:\n{''.join(missing)}"
            "Set data_dir to the folder that holds them, correct the paths, or remove the sources. "
            "docs/inputs.md says where each file comes from."
        )


def check_grid(study: Study) -> None:
    """A file of locations is counted here only if it could make the study too large."""
    years = study.years[1] - study.years[0] + 1
    locations = len(study.locations) or (
        1 if study.sources_of("locations") else limits.GBD_LOCATIONS
    )
    limits.check_grid(locations, years, study.draws)
    if study.data_dir and limits.LOCATIONS * years * study.draws > limits.LOCATION_YEAR_DRAWS:
        from oncoburden._sources.files import read_rows

        for source in study.sources_of("locations").values():
            path = Path(study.data_dir, source.path)
            limits.check_grid(
                len(read_rows(path, source.encoding, columns=["location"])), years, study.draws
            )
