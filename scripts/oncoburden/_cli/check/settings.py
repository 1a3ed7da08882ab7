"""A configuration's faults, and as much of it as can be used in spite of them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from oncoburden._core.errors import InputError
from oncoburden._settings.any_source import AnySource
from oncoburden._settings.load import load_study
from oncoburden._settings.study import Study


@dataclass
class CheckedSettings:
    study: Study
    """With faults, it lacks the unusable sources and has defaults for other unusable keys."""
    faults: list[str] = field(default_factory=list)
    unusable: set[str] = field(default_factory=set)
    """Top-level keys, and the roles of sources that may have been meant."""


def check_settings(config: Mapping[str, Any], origin: str) -> CheckedSettings:
    try:
        return CheckedSettings(load_study(config, origin))
    except InputError as error:
        faults = [line.strip() for line in str(error).splitlines() if line.startswith("  ")]
        checked = _salvaged(config)
        checked.faults = [f"{origin}: {fault}" for fault in faults] or [str(error)]
        return checked


def _salvaged(config: Mapping[str, Any]) -> CheckedSettings:
    usable: dict[str, Any] = {"sources": {}}
    for key, known in Study.model_fields.items():
        if key in config and key != "sources":
            with suppress(ValidationError):
                kind: Any = Annotated[known.annotation, *known.metadata, None]
                usable[key] = TypeAdapter(kind).validate_python(config[key])
    unusable = set(map(str, config)) - set(usable)
    if "years" in usable and usable["years"][0] > usable["years"][1]:
        unusable.add("years")
    sources: Any = config.get("sources")
    reader: TypeAdapter[Any] = TypeAdapter(AnySource)
    for name, source in sources.items() if isinstance(sources, Mapping) else ():
        try:
            usable["sources"][str(name)] = reader.validate_python(source)
        except ValidationError:
            if isinstance(source, Mapping) and source.get("reader") == "locations":
                unusable.add("locations")
    return CheckedSettings(Study.model_construct(**usable), unusable=unusable)
