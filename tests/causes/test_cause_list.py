"""The list of causes, its settings, and what the round changes."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._prepare.code_map import CodeMap
from oncoburden._reference.causes import aetiologies, causes, leukaemias, modelled_causes
from oncoburden._reference.covariates import candidates
from oncoburden._reference.packages import load_packages
from oncoburden._results.hierarchy import membership, reported_sums, selected_sums
from oncoburden._settings.extends import extended
from oncoburden._settings.load import load_study
from oncoburden._sources.locations import default_locations

ROOT = Path(__file__).parents[2]
DEFAULT = yaml.safe_load((ROOT / "config.yaml").read_bytes())


def study(**changes):
    return load_study({**DEFAULT, **changes}, "config.yaml")


def from_file(path):
    return extended(yaml.safe_load(path.read_bytes()), [path])


def test_every_invasive_code_but_skin_reaches_exactly_the_causes_of_the_total():
    code_map = CodeMap(load_packages())
    targets = {package.name: package.targets for package in code_map.packages}
    for coding, codes in (("icd10", "C00-C96 but C44"), ("icd9", "140-208 but 173")):
        owners = code_map.owner[coding][icd.members(icd.parse(codes, coding))]
        names = {code_map.categories[owner] for owner in owners[owners >= 0]}
        reached = {cause for name in names for cause in targets.get(name, [name])}
        # Myelodysplastic disease, C94.6, is partly no cancer in GBD.
        assert reached - {"other_neoplasms"} == set(modelled_causes())


def test_restrictions_of_2019_are_ihmes(real_data):
    theirs = pd.read_csv(real_data / "reference" / "restrictions.csv", index_col="gbd_cause_id")
    folder = ROOT / "scripts" / "oncoburden" / "_reference"
    ids = pd.concat(pd.read_csv(folder / f"{name}.csv") for name in ("causes", "aetiologies"))
    for slug, number in zip(ids["cause"], ids["gbd_id"], strict=True):
        cause, row = (causes() | aetiologies())[slug], theirs.loc[number]
        assert cause.first_age == row["min_age_nonfatal"] // 5 * 5
        assert (cause.sexes[0] if len(cause.sexes) == 1 else "both") == row["sex"]


def test_restrictions_of_2017_are_those_of_forces_table_2():
    first_ages = {slug: causes("gbd2017")[slug].first_age for slug in modelled_causes()}
    from_birth = ["kidney", "brain", "hodgkin", "non_hodgkin", "other_leukaemia", "other_malignant"]
    from_birth += ["acute_lymphoid_leukaemia", "acute_myeloid_leukaemia"]
    young = dict.fromkeys(from_birth, 0) | {"nasopharynx": 5, "liver": 5, "thyroid": 10}
    assert first_ages == dict.fromkeys(first_ages, 15) | young
    code_map = CodeMap(load_packages(), "gbd2017")
    assert code_map.allowed("deaths")[0, :4, code_map.categories.index("lung")].sum() == 1


def test_covariates_follow_the_sex_and_the_round():
    def level(cause, name, *scope):
        return candidates(cause, *scope).set_index("covariate")["level"].get(name)

    assert [level("colorectal", "smoking_prevalence", sex) for sex in ("male", "female")] == [1, 2]
    assert level("breast", "total_fertility", "male") is None
    assert level("lip_oral", "smoking_prevalence", "male", "gbd2019") is None
    assert level("lip_oral", "smoking_prevalence", "male", "gbd2017") == 1
    for round, slug in product(("gbd2019", "gbd2017"), modelled_causes()):
        for sex in causes()[slug].sexes:
            names = candidates(slug, sex, round)["covariate"]
            assert len(names) and names.is_unique


def test_the_round_sets_defaults_that_the_user_can_override():
    mir = study(round="gbd2017", mir={"stgpr": {"scale": 12}}).mir
    assert (mir.min_cases, mir.caps, mir.stgpr.amplitude, mir.stgpr.scale) == (
        25,
        "all_ages",
        2,
        12,
    )
    assert (mir.stgpr.tiered.time_lambda, mir.stgpr.tiered.space_zeta) == (2, (0.95, 0.5))
    assert study(round="gbd2017", mir={"stgpr": {"tiered": None}}).mir.stgpr.tiered is None
    assert study().mir.min_cases == 15
    assert [len(default_locations(round).codes) for round in ("gbd2017", "gbd2019")] == [195, 204]


def test_all_and_leukaemia_stand_for_their_members():
    assert len(study(causes="all").causes) == 32 and study(causes="all").has_all_causes
    assert study(causes=["lung", "leukaemia"]).causes == ("lung", *leukaemias())
    assert not study().has_all_causes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"causes": ["all", "lung"]}, "lung is listed twice"),
        ({"causes": "esophagus"}, "Did you mean oesophagus"),
        ({"causes": "basal_skin"}, "has no model"),
        ({"causes": "liver_nash"}, "is split from liver"),
        ({"round": "gbd2018"}, "round: "),
        ({"results": {"cause_groups": {"all_cancers": ["lung"]}}}, "has a meaning already"),
        ({"results": {"cause_groups": {"gut": ["lung", "stomach"]}}}, "add stomach to causes"),
        ({"results": {"age_ratios": [["0-19", "20+"]]}}, "Add it to age_ranges"),
        ({"results": {"sdi_cut_offs": [0.4, 0.6, 0.5, 0.8]}}, "above the one before"),
    ],
)
def test_a_bad_choice_is_explained(change, message):
    with pytest.raises(InputError, match=message):
        study(**change)


@given(st.sets(st.sampled_from(modelled_causes()), max_size=3), st.booleans())
def test_no_sum_passes_for_all_cancers_unless_it_is(missing, is_by_choice):
    selected = [cause for cause in modelled_causes() if not (is_by_choice and cause in missing)]
    left_out = {} if is_by_choice else dict.fromkeys(missing, "no data")
    sums = selected_sums(selected, {})
    reported = reported_sums(sums, left_out)
    assert ("all_cancers" in reported) == (not missing)
    assert ("leukaemia" in reported) == missing.isdisjoint(leukaemias())
    if left_out:
        assert set(reported["all_cancers_partial"]) == set(selected) - missing
        rows = [row for row in membership(sums, left_out) if row["cause"] == "all_cancers_partial"]
        assert {row["member"] for row in rows if row["left_out"]} == missing


def test_the_childhood_groups_hold_every_cause_once():
    childhood = load_study(from_file(ROOT / "examples" / "childhood.yaml"), "childhood.yaml")
    singles = ["acute_lymphoid_leukaemia", "acute_myeloid_leukaemia", "non_hodgkin", "hodgkin"]
    singles += ["brain", "liver", "kidney", "other_malignant"]
    grouped = np.concatenate([singles, *childhood.results.cause_groups.values()])
    assert sorted(grouped) == sorted(childhood.causes) and childhood.has_all_causes


def test_a_study_extends_another_from_its_own_folder(tmp_path):
    (tmp_path / "mine").mkdir()
    base, own = tmp_path / "base.yaml", tmp_path / "mine" / "own.yaml"
    base.write_text("years: [1, 2]\nmir: {a: 1, b: 2}\nsources: {x: {path: x}, y: {path: y}}")
    own.write_text("extends: ../base.yaml\nyears: [3]\nmir: {b: 3}\nsources: {x: null}")
    assert from_file(own) == {
        "years": [3],
        "mir": {"a": 1, "b": 3},
        "sources": {"y": {"path": "y"}},
    }
    for name, message in (("mine/own.yaml", "extends itself"), ("lost.yaml", "there is no file")):
        base.write_text(f"extends: {name}")
        with pytest.raises(InputError, match=message):
            from_file(own)
