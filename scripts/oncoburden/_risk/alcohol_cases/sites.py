"""The cancers that alcohol causes, and their risks. Draw 0 of each holds the point estimate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from oncoburden._core.grid import SEXES
from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._core.ledger import Account
from oncoburden._reference.tables import reference_table
from oncoburden._settings.alcohol_cases import AlcoholCasesSettings
from oncoburden._stats.kernels import Floats

Normals = Callable[..., Floats]
"""For some names, standard normal values over draw, of which the first is 0."""

# ln RR = β₁x + β₂x·ln x. Bagnardi 2015, as Shield 2020 and the code of Rumgay 2021 give it.
_OESOPHAGUS = np.array([0.05593, -0.00789])
_OESOPHAGUS_COVARIANCE = np.array([[6.5e-5, -1e-5], [-1e-5, 2.64e-6]])


@dataclass(frozen=True)
class Site:
    slug: str
    codes: str
    histology: str
    """The only one that alcohol causes, in CI5's words, or "" for all."""
    cause: str
    """The cause of ours that holds the site."""
    cause_codes: str
    sexes: tuple[str, ...]
    is_main: bool


@cache
def sites() -> dict[str, Site]:
    return {
        row["site"]: Site(
            row["site"],
            row["codes"],
            row["histology"],
            row["cause"],
            row["cause_codes"],
            SEXES if row["sex"] == "both" else (row["sex"],),
            row["analysis"] == "main",
        )
        for row in reference_table("alcohol_sites").to_dict("records")
    }


@dataclass(frozen=True)
class SiteRisk:
    coefficients: Floats
    """Of x and x·ln x in ln RR, over term and draw."""
    threshold: float
    former: Floats
    """The RR of former drinkers, over sex and draw."""
    verified: bool

    def excess(self, doses: Floats) -> Floats:
        """RR − 1, over dose and draw. A threshold cuts the curve off, and does not shift it."""
        terms = np.column_stack([doses, doses * np.log(doses)])
        return np.expm1(terms @ self.coefficients) * (doses >= self.threshold)[:, None]


def site_risk(
    site: str, settings: AlcoholCasesSettings, normals: Normals, account: Account
) -> SiteRisk:
    former = _former_risk(site, normals, account)
    rows = reference_table("alcohol_risks").query("site == @site").to_dict("records")
    row = rows[0] if rows else {"threshold": 0}
    if own := settings.relative_risks.get(site):  # type: ignore[call-overload]
        row |= own.model_dump(exclude_none=True) | {"status": "configured"}
    elif not rows:
        noise = np.stack([normals("risk", site, term) for term in range(2)])
        spread = np.linalg.cholesky(_OESOPHAGUS_COVARIANCE) @ noise
        return SiteRisk(_OESOPHAGUS[:, None] + spread, 0, former, verified=True)
    risk = f"The relative risk per 10 g/day, {row['per_10g']:.2f} "
    risk += f"({row['lower']:.2f}-{row['upper']:.2f}),"
    if row["status"] == "recalled":
        account.notify(site, f"{risk} is recalled and unverified. Check it in {row['source']}.")
    elif own:
        account.notify(site, f"{risk} is the configuration's, from {row['source']}.")
    error = np.log(row["upper"] / row["lower"]) / INTERVAL_WIDTH
    slope = (np.log(row["per_10g"]) + error * normals("risk", site)) / 10
    coefficients = np.stack([slope, np.zeros_like(slope)])
    return SiteRisk(coefficients, row["threshold"], former, row["status"] != "recalled")


def stand_in_former_risks() -> list[str]:
    """The sites whose risk in former drinkers is not the paper's own."""
    rows = reference_table("alcohol_former_risks").query("status == 'stand-in'")
    return rows["site"].unique().tolist()


def _former_risk(site: str, normals: Normals, account: Account) -> Floats:
    rows = reference_table("alcohol_former_risks").query("site == @site")
    for source in rows["source"][rows["status"] == "stand-in"].unique():
        account.notify(
            site,
            f"Former drinkers' risk, in the sensitivity analysis, is a stand-in ({source}) for "
            "the paper's own figure, which was not available.",
        )
    by_sex = {}
    for row in rows.to_dict("records"):
        # Colon and rectum, among others, have one estimate between them, and so one draw.
        noise = normals("former", row["source"], row["sex"], str(row["rr"]))
        by_sex[row["sex"]] = row["rr"] * np.exp(row["log_se"] * noise)
    only = next(iter(by_sex.values()))
    return np.stack([by_sex.get(sex, only) for sex in SEXES])
