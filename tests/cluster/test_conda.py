"""A study whose jobs run in the conda environment. It needs `conda`, and a few minutes to build it.

With SNAKEMAKE_CONDA_PREFIX set to a folder, the environment is kept there for the next time.
"""

import os

import pytest

from smallest_study import SNAKEMAKE, assert_same_numbers, finish, write_study

pytestmark = pytest.mark.skipif(
    not os.getenv("ONCOBURDEN_TEST_CONDA"), reason="set ONCOBURDEN_TEST_CONDA=1"
)


def test_jobs_in_the_conda_environment_give_the_same_numbers(tmp_path):
    plain, conda = tmp_path / "plain", tmp_path / "conda"
    write_study(plain)
    write_study(conda)
    finish([*SNAKEMAKE, "--cores", "1"], plain)
    said = finish([*SNAKEMAKE, "--cores", "1", "--sdm", "conda"], conda)
    assert "Activating conda environment" in said
    assert_same_numbers(conda / "results", plain / "results")
