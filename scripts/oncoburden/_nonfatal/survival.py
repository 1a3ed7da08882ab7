"""A cause's survival: its yearly curves, and five-year survival as a function of the MIR."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr

from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.seeds import generator
from oncoburden._nonfatal.curves import is_all_ages, missing_curve, reference_curves
from oncoburden._nonfatal.pairs import pair_with_mir
from oncoburden._nonfatal.survival_line import fit_survival
from oncoburden._nonfatal.survival_spread import country_spread
from oncoburden._reference.causes import Cause
from oncoburden._reference.tables import reference_table
from oncoburden._settings.nonfatal import NonfatalSettings

# Force et al. 2019 and Ebrahimi et al. 2021 ask fewer cases of these.
_RARE_MIN_CASES = {"mesothelioma": 10, "nasopharynx": 10, "acute_myeloid_leukaemia": 10}
_LINKS = {"quasibinomial": "logit", "poisson": "log"}
_PAIR_COLUMNS = [
    *("cause", "source", "location", "year_start", "year_end", "sex", "age"),
    *("survival", "cases", "mir", "weight", "fitted", "left_out"),
]


def survival_shortage(cause: Cause, survival: pd.DataFrame, settings: NonfatalSettings) -> str:
    """Why the cause's rows of `survival` cannot give its prevalence, or nothing if they can."""
    return missing_curve(cause, survival, fewest_cases(cause, settings))


def fewest_cases(cause: Cause, settings: NonfatalSettings) -> int:
    return min(settings.min_cases, _RARE_MIN_CASES.get(cause.slug, settings.min_cases))


def model_survival(
    cause: Cause,
    survival: pd.DataFrame,
    mirs: Mapping[str, xr.DataArray],
    deaths: xr.DataArray,
    locations: Locations,
    settings: NonfatalSettings,
    seed: int,
    draws: int,
    account: Account,
) -> tuple[xr.Dataset, pd.DataFrame]:
    """One cause's model, and the pairs with their fitted survival.

    The model has the `curve`, draws of the `intercept` and `slope`, the `link` and the `floor`,
    and what `lines_of_countries` needs.
    `mirs` and mean `deaths` are those of every cause that is estimated.
    """
    slug, min_cases = cause.slug, fewest_cases(cause, settings)
    by_age = settings.survival_curves == "by_age"
    curve = reference_curves(cause, survival, min_cases, by_age, account)
    pairs = pair_with_mir(slug, survival, mirs, deaths, locations, min_cases, account)
    used = pairs[pairs["left_out"] == ""]
    line = fit_survival(used, _LINKS[settings.survival_model])
    floor = _worst_case(slug, pairs, min_cases, account) if settings.survival_floor else 0.0
    examples = ", ".join(f"{line.predict(x, floor)[0]:.0%} at {x}" for x in (0.3, 0.6, 0.9))
    account.notify(
        slug,
        f"Five-year survival is {line.link}⁻¹({line.intercept:.3f} + {line.slope:.3f} × "
        f"(1 − MIR)), which by MIR is {examples}. {line.basis}",
    )
    used = used.assign(
        country=used["location"].map(locations.table.set_index("location")["country"])
    )
    spread, basis = country_spread(used, line)
    account.notify(slug, f"Countries depart from that line by an SD of {spread:.2f}, {basis}.")
    if len(used):
        _notify_extrapolation(slug, used["mir"], mirs[slug], deaths.sel(cause=slug), account)
    # Causes that are fitted to the same site share their line, and so its draws.
    rng = generator(seed, "survival", *(sorted(set(used["covers"])) or [slug]))
    intercept, slope = (("draw", values) for values in line.draws(rng, draws))
    model = {"intercept": intercept, "slope": slope, "link": line.link, "floor": floor}
    paired = "\n".join(used["country"].unique())
    model |= {"spread": spread, "paired": paired, "seed": rng.integers(2**31)}
    fitted = line.predict(pairs["mir"], floor)
    return xr.Dataset({"curve": curve, **model}), pairs.assign(fitted=fitted)[_PAIR_COLUMNS]


def _worst_case(cause: str, five_year: pd.DataFrame, min_cases: int, account: Account) -> float:
    """The lower of US survival in 1950 and the worst all-ages figure of the study's sources."""
    in_1950 = reference_table("survival_1950").set_index("cause")
    if cause not in in_1950.index:
        account.notify(cause, "Five-year survival has no floor: we have no US figure for 1950.")
        return 0.0
    percent, site = in_1950["percent"][cause], in_1950["site"][cause]
    is_usable = (five_year["covers"] != "") & ~(five_year["cases"] < min_cases)
    floor = min([percent / 100, *five_year["survival"][is_usable & is_all_ages(five_year)]])
    account.notify(
        cause,
        f"Five-year survival is kept above {floor:.1%}, the lowest of the sources' all-ages "
        f'figures and the US figure of 1950-54 ({percent}%, "{site}"). This is a stand-in for '
        "GBD 2017's floor, which also draws on SurvCan and may be lower.",
    )
    return float(floor)


def _notify_extrapolation(
    cause: str, paired: pd.Series, mir: xr.DataArray, deaths: xr.DataArray, account: Account
) -> None:
    mir = mir.sel(location=deaths["location"], year=deaths["year"])
    cases = deaths / mir.where(mir > 0)
    beyond = cases.where((mir < paired.min()) | (mir > paired.max())).sum() / cases.sum()
    account.notify(
        cause,
        f"The survival figures have MIRs of {paired.min():.2f} to {paired.max():.2f}. Survival is "
        f"extrapolated for the {float(beyond):.0%} of cases whose MIR lies outside that range.",
    )
