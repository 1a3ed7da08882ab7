"""Prints docs/configuration.md from the schema, so that the two cannot differ."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from oncoburden._settings.source_base import Source
from oncoburden._settings.study import Study

_INTRODUCTION = """\
# Configuration

<!-- Generated from the schema by `make docs`. -->

`config.yaml` is the default study. `--configfile FILE` replaces it, and `--config KEY=VALUE`
changes a setting for one run, as in `--config draws=100 "mortality={model: stgpr}"`. An unknown key
or an impossible value stops the run before any job starts.

`extends: FILE` starts a study from another, whose path is relative to the file that says so.
Sections are merged key by key, lists are replaced, and a source set to `null` is removed.

A path means what is written, so `output_dir: 2019.10` is the folder `2019.10`. A leading `~/` is
the home folder. Put "quotes" round a path that is `~` alone, starts or ends with a space, starts
with a sign such as `#`, `*`, `%` or `[`, or has a space before `#`. Snakemake reads `{word}` and
`<word>` as placeholders, so a path with either is refused, as is any brace in `data_dir`,
`output_dir` or the folder that oncoburden is installed in.

In a key, a dot leads into a section, `[]` into each item of a list, and `*` into a name that you
choose. The defaults are those of `round: gbd2019`.
"""
_STAGES = ("prepare", "mir", "mortality", "nonfatal", "results", "risk", "alcohol_cases", "report")


class Row(NamedTuple):
    key: str
    default: str
    meaning: str


Described = dict[type[BaseModel], tuple[str, list[Row]]]
"""For each kind of section: the key under which it first stood, and its rows there."""


def manual() -> str:
    parts = defaultdict(list)
    for row in _rows(Study, None, {}):
        section = _section(row)
        parts[f"## `{section}`" if section in _STAGES else "## The study"].append(row)
    parts["## Every source"] = list(_rows(Source, None, {}))
    tables = [_table(title, rows) for title, rows in parts.items()]
    return "\n".join([_INTRODUCTION, *tables, *_readers()])


def _readers() -> Iterator[str]:
    """A setting that several readers inherit is described under the first of them."""
    first_with: dict[tuple[Row, ...], str] = {}
    common = set(_rows(Source, None, {}))
    for reader in _models(Study.model_fields["sources"].annotation):
        name = ", ".join(f"`{name}`" for name in _choices(reader.model_fields["reader"].annotation))
        settings, own, inherited = defaultdict(list), [], defaultdict(list)
        for row in _rows(reader, None, {}):
            if row not in common and row.key != "reader":
                settings[_section(row)].append(row)
        for key, rows in settings.items():
            first = first_with.setdefault(tuple(rows), name)
            if first != name and key not in reader.__annotations__:
                inherited[first].append(f"`{key}`")
            else:
                own += rows
        shared = (f" As for {first}: {', '.join(keys)}." for first, keys in inherited.items())
        yield _table(f"### Reader {name}\n\n{_prose(reader.__doc__)}{''.join(shared)}", own)


def _table(title: str, rows: Iterable[Row]) -> str:
    lines = [f"| `{key}` | {default} | {meaning} |\n" for key, default, meaning in rows]
    header = "\n| Key | Default | Meaning |\n|---|---|---|\n" if lines else ""
    return f"{title}\n{header}{''.join(lines)}"


def _section(row: Row) -> str:
    return re.split(r"\W", row.key)[0]


def _rows(
    model: type[BaseModel], defaults: BaseModel | None, seen: Described, prefix: str = ""
) -> Iterator[Row]:
    """A section that comes again, such as `stgpr`, shows only the defaults in which it differs."""
    for name, field in model.model_fields.items():
        default = getattr(defaults, name, field.get_default(call_default_factory=True))
        given = default if isinstance(default, BaseModel) else None
        row = Row(prefix + name, "" if given else _default(field, default), _meaning(field))
        inner = [type(given)] if given else _models(field.annotation)
        if len(inner) != 1:
            yield row
            continue
        within = f"{row.key}{_step_into(field.annotation)}."
        plain = list(_rows(inner[0], given, {}))
        first, as_first = seen.setdefault(inner[0], (row.key, plain))
        if first == row.key:
            yield from [row] if row.meaning or not given else []
            yield from _rows(inner[0], given, seen, within)
        else:
            yield row._replace(meaning=f"{row.meaning} Its keys are those of `{first}`.".lstrip())
            yield from (own._replace(key=within + own.key) for own in plain if own not in as_first)


def _step_into(annotation: Any) -> str:
    """How a nested section is reached: through a list, or through names that the user chooses."""
    text = str(annotation)
    return "[]" if text.startswith("tuple") else ".*" * text.count("dict[")


def _default(field: FieldInfo, value: Any) -> str:
    if field.is_required():
        return "required"
    return "" if value in (None, (), {}, "") else f"`{json.dumps(value).replace(chr(34), '')}`"


def _meaning(field: FieldInfo) -> str:
    meaning = _prose(field.description)
    choices = [f"`{choice}`" for choice in _choices(field.annotation)]
    if all(choice in meaning for choice in choices):
        return meaning
    kind = "Keys" if "dict[" in str(field.annotation) else "Values"
    return f"{meaning} {kind}: {', '.join(choices)}."


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for argument in get_args(annotation) for choice in _choices(argument)]


def _models(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models(argument)]


def _prose(text: str | None) -> str:
    """One line of a table, in which the names of other pages are links."""
    line = " ".join((text or "").split()).replace("|", "\\|")
    return re.sub(r"docs/([\w/-]+\.md)", r"[\1](\1)", line)


if __name__ == "__main__":
    print(manual(), end="")
