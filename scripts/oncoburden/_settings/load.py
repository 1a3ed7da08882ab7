"""Checking a configuration, with every fault put in the user's terms."""

import reprlib
from collections.abc import Mapping
from datetime import date
from typing import Any

from pydantic import ValidationError

from oncoburden._core.errors import InputError
from oncoburden._settings.paths import EMPTY_PATH
from oncoburden._settings.study import Study

_BRIEF = reprlib.Repr()
_BRIEF.maxlevel, _BRIEF.maxstring, _BRIEF.maxother = 2, 200, 200


def load_study(config: Mapping[str, Any], origin: str) -> Study:
    """`origin` names the files that `config` came from."""
    try:
        return Study.model_validate(config)
    except ValidationError as error:
        faults = dict.fromkeys(_explain(fault) for fault in error.errors())
        raise InputError(
            f"the configuration ({origin}) is not valid:\n"
            + "".join(f"  {fault}\n" for fault in faults)
            + "docs/configuration.md lists every setting."
        ) from None


def _explain(fault: Mapping[str, Any]) -> str:
    path = list(fault["loc"])
    if path[:1] == ["sources"] and len(path) > 2:
        del path[2]  # the reader's name, which is no key of the user's
    if path[:1] == ["years"] and fault["type"] in ("tuple_type", "missing", "too_long"):
        return "years: give the first and the last, as [2015, 2019], or [2019, 2019] for one year."
    if path == ["output_dir"] and fault["input"] in (None, ""):
        return f"output_dir: {EMPTY_PATH}."
    if fault["type"].startswith("union_tag"):
        path.append("reader")
    key, message = ".".join(map(str, path)), _in_plain_words(fault)
    return f"{key}: {message}." if key else f"{message}."


def _in_plain_words(fault: Mapping[str, Any]) -> str:
    """Pydantic's own messages speak of tuples, instances and tags."""
    found = fault["input"]
    match fault["type"]:
        case "extra_forbidden":
            return "unknown setting. Correct its spelling or remove it"
        case "missing" | "union_tag_not_found":
            return "missing"
        case "value_error":
            return str(fault["msg"]).removeprefix("Value error, ")
        case "union_tag_invalid":
            known = fault["ctx"]["expected_tags"].replace("'", "")
            return f'"{fault["ctx"]["tag"]}" is not one of {known}'
        case "model_type" | "model_attributes_type" | "dict_type":
            what = "is empty" if found is None else f"is a section, but found {_BRIEF.repr(found)}"
            return f"{what}. Indent its settings below it as `key: value`, or remove it"
        case "tuple_type":
            return "is a list. Put its items in [brackets], or start each one's line with `- `"
        case "string_type" if isinstance(found, bool):
            return 'YAML reads words such as NO and yes as false and true. Put "quotes" round it'
        case "string_type" if isinstance(found, Mapping | list | date):
            return 'YAML read a section, list or date in place of text. Put "quotes" round the text'
    return str(fault["msg"]) + (
        "" if isinstance(found, Mapping) else f", but found {_BRIEF.repr(found)}"
    )
