"""The settings that a command line stands for, merged as Snakemake merges them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._core.rounds import overlaid
from oncoburden._core.simulated import SIMULATED_LABEL, SIMULATED_NOTE
from oncoburden._core.yaml_files import read_settings
from oncoburden._settings.extends import extended

DEFAULT_FILE = "config.yaml"


def configuration_files(given: Sequence[str | Path] | None, folder: Path = Path()) -> list[Path]:
    if given:
        return list(map(Path, given))
    if not (folder / DEFAULT_FILE).exists():
        raise InputError(
            f"there is no {DEFAULT_FILE} in {folder.resolve()}. Go to your study's folder, name a "
            "file with --configfile FILE, or start a study with `oncoburden init DIR`."
        )
    return [folder / DEFAULT_FILE]


def merged_settings(files: Sequence[Path], changes: Sequence[str] | None) -> dict[str, Any]:
    """`changes` are the words after --config."""
    config: dict[str, Any] = {}
    for file in files:
        config = overlaid(config, read_settings(file))
    if changes:
        from snakemake.cli import parse_config

        try:
            config = overlaid(config, parse_config(changes))
        except ValueError:
            raise InputError(
                f"--config {' '.join(changes)}: write each change as KEY=VALUE, such as draws=100, "
                "or for a setting within a section as 'mortality={model: stgpr}'."
            ) from None
    return extended(config, files, changes)


def simulated_warning(files: Sequence[str]) -> str:
    """Why a study is marked as simulated, and how its own data would shed the mark."""
    labelled = [file for file in files if file != SIMULATED_NOTE]
    warning = "SIMULATED: the results describe no real place, and are marked so."
    if labelled:
        warning += (
            f" Example data are in {listed(labelled)}. Replace each file with your own, or remove "
            f'its source. If one holds only your own data, delete its line "{SIMULATED_LABEL}".'
        )
    if SIMULATED_NOTE in files:
        warning += f" {SIMULATED_NOTE} lies in data_dir. Delete it once all files there are real."
    return warning
