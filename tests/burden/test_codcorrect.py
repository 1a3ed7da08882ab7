from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oncoburden._core import draws as draws_module
from oncoburden._core.draws import write_draws
from oncoburden._core.grid import SEXES
from oncoburden._core.ledger import Account
from oncoburden._mortality.codcorrect import (
    codcorrect,
    corrected_deaths,
    correction_factor,
    corrections,
)
from stored_formulas import stored_draws


@given(st.integers(0, 1000), st.integers(1, 5))
def test_causes_and_remainder_add_up_to_the_envelope_in_every_draw(seed, number_of_causes):
    rng = np.random.default_rng(seed)
    *causes, remainder = rng.lognormal(0, 3, (number_of_causes + 1, 6, 9)).astype(np.float32)
    causes[0][:2] = 0
    envelope = rng.uniform(1, 1e5, 6)
    modelled = sum(causes) + remainder
    total = modelled * correction_factor(modelled, envelope)
    np.testing.assert_allclose(total, np.tile(envelope[:, None], 9), rtol=1e-6)


def test_a_cell_without_modelled_deaths_gives_none_to_cancer():
    nothing = np.zeros((1, 2), dtype=np.float32)
    assert (nothing * correction_factor(nothing, np.array([5.0])) == 0).all()


def by_sex(stem, grid, values):
    paths = [stem.with_suffix(f".{sex}.nc") for sex in SEXES]
    for position, sex in enumerate(SEXES):
        with write_draws(paths[position], "deaths", replace(grid, sexes=(sex,)), True) as file:
            file[:] = values[:, :, [position]]
    return paths


@pytest.mark.parametrize("block_values", [1, 10**9])
def test_files_are_corrected_by_the_formula(grid, demography, tmp_path, monkeypatch, block_values):
    monkeypatch.setattr(draws_module, "_BLOCK_VALUES", block_values)
    lung, cervix, rest = np.random.default_rng(0).uniform(1, 50, (3, *grid.shape))
    cervix[:, :, 0], path = 0, tmp_path / "factors.nc"
    modelled = {"lung": by_sex(tmp_path / "lung", grid, lung)}
    modelled["cervix"] = by_sex(tmp_path / "cervix", grid, cervix)[1:]
    with write_draws(path, "factor", grid, True) as factors:
        means = codcorrect(modelled, by_sex(tmp_path / "rest", grid, rest), demography, factors)

    envelope = (demography.population * demography.death_rate).to_numpy()[1:, 1:, ..., None]
    expected = envelope * cervix / (lung + cervix + rest)
    corrected = stored_draws(corrected_deaths(path, modelled["cervix"]), tmp_path)
    np.testing.assert_allclose(corrected, expected, rtol=1e-6)
    limits = means[["lower", "upper"]].sel(cause="cervix").to_dataarray()
    np.testing.assert_allclose(limits, np.percentile(expected, [2.5, 97.5], axis=-1), rtol=1e-5)

    account = Account("codcorrect")
    table = corrections(means, account).set_index(["cause", "location", "year", "sex"])
    factor = expected[2, 1, 1].sum() / cervix[2, 1, 1].sum()
    assert table.loc[("cervix", "B", 2001, "female"), "factor"] == pytest.approx(factor, rel=1e-5)
    assert f"{expected.sum() / cervix.sum():.3f} overall" in dict(account.notices)["cervix"]


def test_draws_of_other_years_are_refused(grid, demography, draw_file, tmp_path):
    shifted = by_sex(
        tmp_path / "lung", replace(grid, years=(1999, 2000, 2001)), np.ones(grid.shape)
    )
    output = draw_file(grid)
    output[:] = np.zeros(grid.shape)
    with pytest.raises(ValueError, match="same cells"):
        codcorrect({"lung": shifted}, shifted, demography, output)
