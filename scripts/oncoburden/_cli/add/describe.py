"""The settings of one source, from its sample."""

from collections.abc import Callable
from typing import Any

from oncoburden._cli.add.amounts import describe_coverage, describe_numbers
from oncoburden._cli.add.constants import find_constants, find_place
from oncoburden._cli.add.draft import Draft, Request
from oncoburden._cli.add.extra_columns import settle_extra_columns
from oncoburden._cli.add.key_columns import find_key_columns
from oncoburden._cli.add.meanings import find_meanings
from oncoburden._cli.add.samples import Sample
from oncoburden._cli.add.value_columns import find_value_columns


def described_settings(
    sample: Sample, request: Request, relative: Callable[[str], str]
) -> tuple[dict[str, Any], list[str]]:
    """The settings, and remarks on what they rest on. `relative` gives a path from `data_dir`."""
    draft = Draft(sample, request, sample.rows)
    find_key_columns(draft)
    find_place(draft)
    find_value_columns(draft)
    find_constants(draft)
    settle_extra_columns(draft)
    find_meanings(draft)
    describe_numbers(draft)
    paths = list(map(relative, sample.paths))
    settings: dict[str, Any] = {"reader": request.kind, "path": paths if paths[1:] else paths[0]}
    if request.is_of_counts:
        describe_coverage(draft)
        settings["reader"] = "table" if draft.values else "records"
        settings["kind"] = "registry" if request.kind == "cases" else "vital_registration"
    if sample.encoding:
        settings["encoding"] = sample.encoding
    if sample.header_rows > 1:
        settings["header_rows"] = sample.header_rows
    return settings | {"columns": draft.columns} | draft.settings, draft.remarks
