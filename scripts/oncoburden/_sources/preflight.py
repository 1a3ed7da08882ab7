"""Checks, before any job starts, that the files which a configuration names are there."""

import re
from collections.abc import Iterator
from pathlib import Path

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._settings.source_base import Download
from oncoburden._settings.study import Study

_LIBRARY = Path(__file__).resolve().parents[1]

# What Snakemake replaces in a rule's files, with no way to escape it. `<5 years` and `{a b}` pass.
_WILDCARD = re.compile(r"\{\s*[.\w]+\s*(,([^{}]|\{\d+(,\d+)?\})*)?\}")
_PATH_VARIABLE = re.compile(r"<[a-z][a-z0-9_]*>")
# Folders also pass through str.format, which fails at a single brace.
_BRACE = re.compile(r"[{}]")


def check_folders(study: Study) -> None:
    """Refuse the names of files and folders that Snakemake would read as something else."""
    if _BRACE.search(str(_LIBRARY)):
        raise InputError(
            f'oncoburden lies in "{_LIBRARY}", where Snakemake cannot run it because of the '
            "braces, so install it in a folder without { and } in its path."
        )
    for key in ("data_dir", "output_dir"):
        _refuse_placeholders(key, getattr(study, key) or "", _BRACE)
    for key, path, _ in _input_files(study):
        _refuse_placeholders(key, path, _WILDCARD)
    if Path(study.output_dir).is_file():
        raise InputError(f"output_dir: {study.output_dir} is a file. Name a folder.")


def _refuse_placeholders(key: str, path: str, braces: re.Pattern[str]) -> None:
    """Raise an error if the path of the setting `key` holds `braces` or a path variable."""
    for pattern, signs in ((braces, "braces"), (_PATH_VARIABLE, "angle brackets")):
        if pattern.search(path):
            raise InputError(
                f'{key}: Snakemake reads the {signs} in "{path}" as a placeholder, '
                "so rename the file or folder without them."
            )


def _input_files(study: Study) -> Iterator[tuple[str, str, Download | None]]:
    """Yield each input file's setting, its path from `data_dir`, and its download if any."""
    for name, source in study.sources.items():
        for path, download in source.files().items():
            yield f"sources.{name}", path, download
    if study.prepare.packages:
        yield "prepare.packages", study.prepare.packages, None
    if study.report.outlines and study.report.enabled:
        yield "report.outlines", study.report.outlines, None


def check_files(study: Study) -> None:
    """Refuse a study that has unusable paths, is too large, or lacks input files."""
    check_folders(study)
    check_grid(study)
    if study.data_dir is None:
        return
    needed = [(key, path) for key, path, download in _input_files(study) if download is None]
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
