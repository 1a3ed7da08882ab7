"""Files in a publisher's own layout, which have a reader of their own."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from oncoburden._cli.add.draft import Request
from oncoburden._cli.add.samples import Sample
from oncoburden._cli.add.sites import sites_by_cause
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._settings.survival_sources import SeerStatSurvival
from oncoburden._sources.files import column_key
from oncoburden._sources.labels import parse_period
from oncoburden._sources.survival_layouts import read_seerstat
from oncoburden._sources.wonder import is_wonder_export

# By reader: what it is a source of, and the columns that tell its files.
_SIGNATURES = {
    "who_raw": ("deaths", ("Country", "List", "Cause", "Frmat", "Deaths1")),
    "who_portal": ("deaths", ("Country Code", "Age group code", "Number")),
    "wonder": ("deaths", ("Notes", "Deaths")),
    "ci5": ("cases", ("id_code", "cancer_code", "cases", "py")),
    "wpp_population": ("population", ("LocID", "Variant", "AgeGrpStart", "PopMale")),
    "wpp_death_rates": ("death_rates", ("country_code", "period", "mxM", "mxF")),
    "seer_survival": ("survival", ("site", "age_at_dx", "rs_1y", "rs_10y")),
    "seerstat_survival": ("survival", ("Interval", "Relative Survival (Cum)")),
    "concord": ("survival", ("Entity", "Year")),
}


def publishers_settings(
    sample: Sample, request: Request, relative: Callable[[str], str]
) -> dict[str, Any] | None:
    """The settings of one file, or None if it is in no layout that has its own reader."""
    path, present = sample.paths[0], set(map(column_key, sample.columns))
    fitting = [
        name for name, (_, own) in _SIGNATURES.items() if set(map(column_key, own)) <= present
    ]
    fitting = [name for name in fitting if name != "wonder" or is_wonder_export(path)]
    fitting = [name for name in fitting if name != "concord" or request.kind == "survival"]
    if not fitting:
        return None
    reader, ask = fitting[0], request.asker.text
    if (kind := _SIGNATURES[reader][0]) != request.kind:
        raise InputError(f"{path} is a file of {kind.replace('_', ' ')}. Add it with --as {kind}.")
    settings: dict[str, Any] = {"reader": reader, "path": relative(path)}
    if sample.encoding:
        settings["encoding"] = sample.encoding
    if request.location and reader in ("wonder", "seer_survival", "seerstat_survival"):
        settings["location"] = request.location
    if reader == "who_raw":
        beside = sorted(Path(split_part(path)[0]).parent.glob("*country_codes*"))
        question = "Where is WHO's mort_country_codes.zip? Give its path, or put it by the file."
        settings["countries"] = relative(str(beside[0]) if beside else ask(question))
    elif reader == "who_portal":
        settings["code"] = ask(f"Which ICD-10 codes does {path} count? Give them as C33-C34.")
    elif reader == "seer_survival":
        question = (
            f"Which years of diagnosis is {path} for? Give them as 2000-2022, here or by --year."
        )
        settings["years"] = list(parse_period(request.year or ask(question)))
        settings["sites"] = sites_by_cause(sample.rows["site"].unique())
    elif reader == "seerstat_survival":
        rows = read_seerstat(Path(path), SeerStatSurvival.model_validate(settings))
        settings["sites"] = sites_by_cause(rows["site"].unique())
    elif reader == "concord":
        settings["sites"] = sites_by_cause(sample.columns)
    return settings
