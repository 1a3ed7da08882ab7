"""Prints oncoburden.yaml, the conda environment, with the pins of requirements.txt.

Snakemake copies the file elsewhere before conda reads it, and builds the environment again only
when its text changes. So the pins must stand in it, and cannot be referred to.
"""

from pathlib import Path

_HEAD = """\
# The pinned environment, for `snakemake --sdm conda` or `conda env create --file`.
# Generated from requirements.txt by `make conda-file`.
name: oncoburden
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
"""


def conda_file() -> str:
    """The text of a conda environment in which pip installs every pinned requirement."""
    lines = Path(__file__).with_name("requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if line and not line.startswith("#")]
    return _HEAD + "".join(f"      - {pin}\n" for pin in pins)


if __name__ == "__main__":
    print(conda_file(), end="")
