"""The settings of a source in a layout of the publisher's own choosing, step by step."""

from collections.abc import Callable
from typing import Any

from oncoburden._cli.add.ages import settle_ages, settle_years
from oncoburden._cli.add.amounts import describe_numbers
from oncoburden._cli.add.codes import settle_codes
from oncoburden._cli.add.constants import find_constants, needs_a_source_each
from oncoburden._cli.add.coverage import describe_coverage
from oncoburden._cli.add.draft import Draft, Proposal, Request
from oncoburden._cli.add.extra_columns import settle_extra_columns
from oncoburden._cli.add.key_columns import find_key_columns
from oncoburden._cli.add.measures import confirm_measure, select_measure
from oncoburden._cli.add.place import find_place
from oncoburden._cli.add.samples import Sample
from oncoburden._cli.add.sexes import settle_sexes
from oncoburden._cli.add.value_columns import find_value_columns


def described_sources(
    sample: Sample, request: Request, relative: Callable[[str], str]
) -> list[Proposal]:
    """Describe a sample as one source, or as one for each file if each has its own constants.

    `relative` gives a path from `data_dir`.
    """
    draft = Draft(sample, request, sample.rows, remarks=list(sample.remarks))
    find_key_columns(draft)
    find_place(draft)
    select_measure(draft)
    find_value_columns(draft)
    confirm_measure(draft)
    if needs_a_source_each(draft):
        return [own for one in sample.apart() for own in described_sources(one, request, relative)]
    find_constants(draft)
    settle_extra_columns(draft)
    settle_sexes(draft)
    settle_ages(draft)
    settle_years(draft)
    settle_codes(draft)
    describe_numbers(draft)
    if request.is_of_counts:
        describe_coverage(draft)
    return [Proposal(_settings(draft, relative), draft.remarks)]


def _settings(draft: Draft, relative: Callable[[str], str]) -> dict[str, Any]:
    sample, request = draft.sample, draft.request
    paths = list(map(relative, sample.paths))
    settings: dict[str, Any] = {"reader": request.kind, "path": paths if paths[1:] else paths[0]}
    if request.is_of_counts:
        settings["reader"] = "table" if draft.values else "records"
        settings["kind"] = "registry" if request.kind == "cases" else "vital_registration"
    if sample.encoding:
        settings["encoding"] = sample.encoding
    if sample.header_rows > 1:
        settings["header_rows"] = sample.header_rows
    return settings | {"columns": draft.columns} | draft.settings
