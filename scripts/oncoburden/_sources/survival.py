"""The study's sources of relative survival, as one table."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._reference.causes import causes as known_causes
from oncoburden._settings.survival_sources import SurvivalSource
from oncoburden._sources import survival_layouts as layouts
from oncoburden._sources.labels import plain
from oncoburden._sources.places import name_key, resolve_places

_TYPES = {
    "source": "str",
    "cause": "str",
    "place": "str",
    "location": "str",
    "year_start": "int16",
    "year_end": "int16",
    "sex": "str",
    "age_start": "int16",
    "age_end": "int16",
    "years": "int16",
    "survival": "float64",
    "cases": "float64",
    "covers": "str",
}
_KEY = ["cause", "place", "year_start", "year_end", "sex", "age_start", "age_end", "years"]


def read_survival(
    name: str,
    source: SurvivalSource,
    data_dir: Path,
    causes: Sequence[str],
    locations: Locations,
    account: Account,
) -> pd.DataFrame:
    """One row per cause, stratum and year since diagnosis, up to the tenth.

    `location` is empty for a place outside the study, whose curves can be used all the same.
    `place` tells such places apart. `cases` is NaN where the file has none. `covers` lists the
    causes that a figure is about, between spaces, and is empty where it only lends its shape.
    """
    path = data_dir / source.path
    for key, given in (("sites", source.sites), ("stand_ins", source.stand_ins)):
        for cause in given.keys() - known_causes().keys():
            raise InputError(
                f'sources.{name}.{key}: "{cause}" is not a cause. Write it as cause: site.'
            )
    for cause in source.sites.keys() & source.stand_ins.keys():
        raise InputError(f"sources.{name}: {cause} is in both sites and stand_ins. Remove one.")
    own = source.sites or {cause: cause for cause in causes if cause not in source.stand_ins}
    sites = own | source.stand_ins
    covers = {cause: [c for c in own if plain(own[c]) == plain(own[cause])] for cause in own}
    rows = _read_layout(path, source, sites)
    if source.note:
        account.notify(name, source.note)
    rows = _by_cause(rows, name, path, source, sites, account)
    is_used = rows["cause"].isin(causes) & (rows["years"] <= layouts.FOLLOW_UP_YEARS)
    if blank := (is_used & rows["survival"].isna()).sum():
        account.notify(name, f"Survival figures that are blank or marked as missing: {blank}.")
    rows = rows[is_used & rows["survival"].notna()]
    if rows.empty:
        account.notify(name, "Has no survival for the study's causes. Check its sites setting.")
    for cause in filter(sites.__contains__, causes):
        _notify_stand_in(name, cause, sites[cause], covers.get(cause, []), account)

    location = resolve_places(rows["place"], locations)
    if outside := sorted(set(rows["place"][location == ""])):
        account.notify(name, f"Not in the study, so not paired with an MIR: {', '.join(outside)}.")
    if above_one := (rows["survival"] > 1).sum():
        account.notify(name, f"Relative survival above 1 was set to 1 in {above_one} figures.")
    rows = rows.assign(
        source=name,
        covers=rows["cause"].map(
            {cause: " ".join(sorted(covers.get(cause, []))) for cause in sites}
        ),
        location=location,
        place=location.where(location != "", rows["place"].map(name_key)),
        survival=rows["survival"].clip(upper=1),
    )
    _refuse_repeats(rows, path)
    return rows[list(_TYPES)].astype(_TYPES).sort_values(_KEY, ignore_index=True)


def _read_layout(path: Path, source: SurvivalSource, sites: dict[str, str]) -> pd.DataFrame:
    match source.reader:
        case "survival":
            return layouts.read_described(path, source)
        case "seer_survival":
            return layouts.read_seer(path, source)
        case "seerstat_survival":
            return layouts.read_seerstat(path, source)
        case "concord":
            return layouts.read_concord(path, source, sorted(set(sites.values())))


def _by_cause(
    rows: pd.DataFrame,
    name: str,
    path: Path,
    source: SurvivalSource,
    sites: dict[str, str],
    account: Account,
) -> pd.DataFrame:
    """The rows of each cause's site, with the line number in `row`."""
    found = rows["site"].map(plain)
    for site in (*source.sites.values(), *source.stand_ins.values()):
        if plain(site) not in set(found):
            raise InputError(
                f'{path}: no site "{site}" among {", ".join(rows["site"].unique())}. '
                f"Correct it in sources.{name}."
            )
    unknown = rows["site"][~found.isin([*known_causes(), *map(plain, sites.values())])].unique()
    if not source.sites and len(unknown):
        account.notify(
            name, f"Not causes, so not read unless given in sites: {', '.join(unknown)}."
        )
    parts = [rows[found == plain(site)].assign(cause=cause) for cause, site in sites.items()]
    return pd.concat(parts).rename_axis("row").reset_index()


def _notify_stand_in(name: str, cause: str, site: str, covers: list[str], account: Account) -> None:
    if not covers:
        account.notify(cause, f'The shape of yearly survival is a stand-in: "{site}" of {name}.')
    elif len(covers) > 1:
        message = f'Survival is a stand-in: {name} has one site, "{site}", for '
        account.notify(cause, f"{message}{' and '.join(covers)}.")


def _refuse_repeats(rows: pd.DataFrame, path: Path) -> None:
    first_row = rows.groupby(_KEY)["row"].transform("min")
    for repeat in rows.index[rows.duplicated(_KEY)]:
        raise InputError(
            f"{path}, row {rows['row'][repeat]}: the same cause, place, year, sex, age and years "
            f"since diagnosis as row {first_row[repeat]}. Remove one."
        )
