"""Risks of sums, of liver cancer's aetiologies and of causes that one sex has."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._fractions.caveats import EXPOSURE
from oncoburden._fractions.folder import RiskFolder
from oncoburden._fractions.joint import CauseRisks
from oncoburden._reference.causes import aetiologies
from oncoburden._results.aggregates import aggregates
from oncoburden._results.attributable import Reporting
from oncoburden._results.risk_reports import write_exposure
from oncoburden._results.risk_status import risk_status
from oncoburden._results.strata import ReportedStrata
from oncoburden._risk.covariates import sev_covariates
from oncoburden._risk.factors.asbestos import asbestos
from oncoburden._risk.fractions import write_risk
from oncoburden._settings.risk_factors import AsbestosSettings, Mediation
from risk_study import LEAVES, PLACES, YEARS, estimate, fractions, study

SHARES = "location,value\nFRA,0.2\nESP,0.2\nPOL,0.2"


def hand_over(context, **risks):
    """Each risk has, by cause, one fraction or one for each location."""
    for risk, pafs in risks.items():
        with write_risk(context.data_dir / risk, context) as out:
            for cause, paf in pafs.items():
                out.fractions(cause, 0, 5).write(slice(None), np.reshape(paf, (-1, 1, 1, 1, 1)))
    return {risk: RiskFolder.read(context.data_dir / risk) for risk in risks}


def statuses(folders, **reported):
    causes = {
        name: [CauseRisks(part, LEAVES, folders, {}) for part in parts]
        for name, parts in reported.items()
    }
    return risk_status(causes, Account("")).set_index(["cause", "risk"])


def exposure(context, folder):
    reporting = Reporting.of(
        aggregates(PLACES, None), LEAVES, context.population(), ReportedStrata.of([])
    )
    write_exposure(folder, context.grid, reporting, context.data_dir / "exposure", False)
    return pd.read_parquet(context.data_dir / "exposure").query("location == 'FRA'")


def test_a_sum_names_the_members_that_lack_a_risk(tmp_path):
    folders = hand_over(study(tmp_path), smoking={"lung": 0.5, "cervix": [0.1, 0.1, np.nan, 0.1]})
    found = statuses(folders, some=["lung", "cervix", "prostate", "testis"], few=["lung", "testis"])
    assert found.loc[("some", "smoking"), ["status", "caveats", "note"]].tolist() == [
        "partly estimated",
        "incomplete",
        "Lacks cervix in some locations, prostate.",
    ]
    assert found.loc[("few", "smoking"), ["status", "caveats"]].tolist() == ["estimated", ""]
    assert found.loc[("few", "tobacco"), "note"] == "Lacks some of its risks for lung."
    assert found.loc[("some", "unsafe_sex"), "status"] == "not estimated"


def test_whole_liver_cancer_is_said_to_lack_the_risks_of_its_aetiologies(tmp_path):
    context = study(tmp_path, causes=("liver",), diabetes=("exposure", SHARES))
    folders = hand_over(context, smoking={"liver": 0.2}, alcohol={"liver": 0.1})
    folders["high_fasting_glucose"] = estimate(context, "high_fasting_glucose", exposure="diabetes")
    found = statuses(folders, liver=["liver"]).loc["liver"]
    assert "no source splits" in found.loc["high_fasting_glucose", "note"]
    assert found.loc["all_risks", "note"] == "Lacks drug_use, high_fasting_glucose, high_bmi."


def test_a_risk_acts_on_the_aetiologies_through_the_whole_or_one_by_one(tmp_path):
    context = study(tmp_path, 400, ("liver", *aetiologies()), diabetes=("exposure", SHARES))
    folders = hand_over(
        context, smoking={"liver": 0.2}, alcohol={"liver": 0.1, "liver_alcohol": 1.0}
    )
    folders["high_fasting_glucose"] = estimate(context, "high_fasting_glucose", exposure="diabetes")
    link = Mediation(risk="smoking", mediator="high_fasting_glucose", factor=1, causes="liver")
    found = {}
    for part in aetiologies():
        risks = CauseRisks(part, LEAVES, folders, {}, [link])
        with risks.open() as joint:
            found[part] = joint(risks.members("all_risks"), 0)[0, 0, -1].mean()
    assert found.pop("liver_nash") == pytest.approx(1 - 1 / (1 + 0.2 * 0.523), abs=0.005)
    assert found == pytest.approx(dict.fromkeys(found, 0.2) | {"liver_alcohol": 1})
    assert statuses(folders, liver=aetiologies()).loc[("liver", "alcohol"), "status"] == "estimated"


def test_a_curve_for_liver_cancer_does_not_hide_a_missing_one_for_another(tmp_path):
    folders = hand_over(study(tmp_path), alcohol={"liver": 0.1})
    found = statuses(folders, breast=["breast"])
    assert found.loc[("breast", "alcohol"), "status"] == "not estimated"


def test_causes_with_one_relative_risk_share_its_error(tmp_path):
    causes = ("acute_myeloid_leukaemia", "other_leukaemia")
    shares = "location,category,value\nFRA,high,0.1\nFRA,low,0.1"
    context = study(tmp_path, causes=causes, work=("exposure", shares))
    folder = estimate(context, "occupational_benzene", exposure="work")
    first, second = (fractions(folder, cause) for cause in causes)
    assert first.std() > 0.01
    assert np.array_equal(first, second)


def test_a_cause_without_a_risk_for_men_does_not_halve_their_sev(tmp_path):
    context = study(tmp_path, causes=("lung", "breast"), smoke=("exposure", SHARES))
    folder = estimate(context, "secondhand_smoke", exposure="smoke")
    sev = exposure(context, folder).query("quantity == 'sev' and age == '50-54'")
    assert set(sev["sex"]) == {"male", "female", "both"}
    assert sev["val"].to_numpy() == pytest.approx(20, rel=1e-3)
    assert any("breast has no excess risk for males" in notice for notice in folder.notices)


def test_a_sex_that_the_risk_does_not_act_on_has_no_exposure_of_0(tmp_path):
    context = study(tmp_path, causes=("breast",), smoke=("exposure", SHARES))
    table = exposure(context, estimate(context, "secondhand_smoke", exposure="smoke"))
    assert set(table["sex"]) == {"female"}
    assert set(table["quantity"]) == {"exposed", "sev"}


@pytest.mark.parametrize("causes", [(), (EXPOSURE,)])
def test_exposure_keeps_its_labels_when_no_cause_is_attributed(tmp_path, causes):
    context = study(tmp_path, causes=("testis",))
    with write_risk(tmp_path / "smoking", context) as out:
        out.add_caveat("stand-in", "Not the real thing.", causes)
        out.exposure("current_smoking", "proportion", 15, 0.3 * np.ones((1, 1, 1, 1)))
    table = exposure(context, RiskFolder.read(tmp_path / "smoking"))
    assert set(table["caveats"]) == {"stand-in"}


def test_asbestos_is_not_estimated_if_mesothelioma_is_left_out(tmp_path):
    settings = AsbestosSettings(unexposed_rate={"male": 0.1, "female": 0.1}, exposed_rate=40)
    asbestos(study(tmp_path, causes=("lung", "mesothelioma")), settings, None, tmp_path / "a")
    found = statuses({"occupational_asbestos": RiskFolder.read(tmp_path / "a")}, lung=["lung"])
    assert found.loc[("lung", "occupational_asbestos"), "status"] == "not estimated"
    assert "left out" in found.loc[("lung", "occupational_asbestos"), "note"]


def test_the_types_of_leukaemia_get_the_covariate_that_the_papers_name(tmp_path):
    context, pafs = study(tmp_path), {"acute_myeloid_leukaemia": 0.5, "other_leukaemia": 0.2}
    folders = hand_over(context, smoking=pafs)
    causes = [CauseRisks(cause, LEAVES, folders, {}) for cause in pafs]
    given = xr.Dataset(coords={"year": list(YEARS), **PLACES.coordinates()})
    made = sev_covariates(context, given, folders, causes, np.full(20, 0.05), Account(""))
    for name in ("log_sev_leukaemia", "log_age_standardised_sev_leukaemia"):
        assert made[name].to_numpy() == pytest.approx(np.log((2 + 1.25) / 2))


def test_a_protective_risk_given_for_each_fall_is_refused(tmp_path):
    tables = {"fibre": ("exposure", SHARES), "rr": ("relative_risks", "cause,rr\nlung,1.2")}
    factor = {"exposure": "fibre", "relative_risks": "rr", "tmrel": 25, "per": 10}
    with pytest.raises(InputError, match="give its inverse"):
        estimate(study(tmp_path, **tables), "low_fibre", protective=True, **factor)
