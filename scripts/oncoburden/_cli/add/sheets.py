"""Which sheets of a workbook, or members of an archive, hold what is wanted."""

import re
from collections.abc import Iterator
from dataclasses import replace

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft, Request
from oncoburden._cli.add.key_columns import find_key_columns
from oncoburden._cli.add.place import place_in_name
from oncoburden._cli.add.publishers import reader_of
from oncoburden._cli.add.questions import Asker
from oncoburden._cli.add.samples import Sample, by_layout, sample_of
from oncoburden._cli.add.text_encoding import encoding_of
from oncoburden._cli.add.value_columns import find_value_columns
from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._sources.archives import zip_members
from oncoburden._sources.header_labels import in_name
from oncoburden._sources.words import is_total, mentions
from oncoburden._sources.workbooks import sheet_names

_A_SHEET = re.compile(r"(?i)\.(xls[xmb]?|ods)#")
_NAMES_SHOWN = 30


def samples_of(file: str, request: Request) -> list[Sample]:
    """Read the file's table or, of several, those that are wanted."""
    paths = list(_tables_in(file))
    # A workbook with a sheet for each place is slow to read in full.
    named = _of_regions(paths, request) or _of_the_place(paths, request) if paths[1:] else []
    samples = _readable(named, request)[0]
    if not samples or not _is_enough(samples[0], request):
        samples, failures = _readable(paths, request)
        if not samples:
            raise failures[0]
    if len(samples) > 1:
        samples = _chosen(file, _by_their_names(_fittest(samples, request), request), request)
    read = {sample.paths[0] for sample in samples}
    if others := [_name(path) for path in paths if path not in read]:
        remark = f"These parts of {file} are not read: {listed(others, _NAMES_SHOWN)}."
        samples[0] = replace(samples[0], remarks=(remark,))
    return samples


def _readable(paths: list[str], request: Request) -> tuple[list[Sample], list[InputError]]:
    """Read the paths that hold a table, and keep the faults of the others."""
    samples, failures = [], []
    for path in paths:
        try:
            encoding = None if _A_SHEET.search(path) else encoding_of(path, request.asker)
            samples.append(sample_of(path, encoding))
        except InputError as error:
            failures.append(error)
    return samples, failures


def _tables_in(file: str) -> Iterator[str]:
    """Give the path of each member of an archive, and of each sheet of a workbook."""
    members = [] if split_part(file)[1] else zip_members(file)
    for path in [f"{file}#{member}" for member in members] if len(members) > 1 else [file]:
        sheets = [] if _A_SHEET.search(path) or len(members) == 1 else sheet_names(path)
        yield from [f"{path}#{sheet}" for sheet in sheets] if len(sheets) > 1 else [path]


def _is_enough(sample: Sample, request: Request) -> bool:
    """Tell whether a table has every key, so that no other is needed."""
    return _fitness(sample, request)[-1] == len(request.keys)


def _fittest(samples: list[Sample], request: Request) -> list[Sample]:
    """Keep the tables whose layout suits best."""
    scores: dict[str, tuple[int, ...]] = {}
    for group in by_layout(samples):
        scores |= dict.fromkeys(group.paths, _fitness(group.apart()[0], request))
    return [sample for sample in samples if scores[sample.paths[0]] == max(scores.values())]


def _fitness(sample: Sample, request: Request) -> tuple[int, ...]:
    """Score a layout by the keys that it has, and by sites where there should be none."""
    unasked = replace(request, asker=Asker(may_ask=False))
    draft = Draft(sample, unasked, sample.rows)
    as_counts = Draft(sample, replace(unasked, kind="cases"), sample.rows)
    if reader_of(sample, request):
        return 1, 1, 1, len(request.keys)
    try:
        find_key_columns(draft)
        find_value_columns(draft)
        if request.kind in ("population", "death_rates"):
            find_key_columns(as_counts)
    except InputError:
        return 0, 0, 0, len(draft.columns)
    keys = {*draft.columns, *draft.in_header}
    return 1, "code" not in as_counts.columns, "age" in keys, len(keys & set(request.keys))


def _by_their_names(samples: list[Sample], request: Request) -> list[Sample]:
    """Leave out the tables that their names or fractions show to be of something else."""
    wanted, rivals = vocabulary.MEASURES[request.kind], vocabulary.other_measures(request.kind)
    tests = [
        lambda sample: mentions(_name(sample.paths[0]), wanted),
        lambda sample: not mentions(_name(sample.paths[0]), rivals),
    ]
    if request.is_of_people:
        tests += [
            lambda sample: not vocabulary.names_a_rate(_name(sample.paths[0])),
            lambda sample: not Draft(sample, request, sample.rows).has_fractions(sample.columns),
        ]
    for test in tests:
        samples = list(filter(test, samples)) or samples
    return samples


def _chosen(file: str, samples: list[Sample], request: Request) -> list[Sample]:
    """Take all tables that are each of a year, a sex or a region of the study, or else one."""
    by_name = {sample.paths[0]: sample for sample in samples}
    paths = (
        _one_for_each("year", list(by_name))
        or _one_for_each("sex", list(by_name))
        or _of_regions(list(by_name), request)
    )
    if not paths:
        choices = _of_the_place(list(by_name), request) or list(by_name)
        question = (
            f"Which part of {file} holds the {request.noun}? To name it yourself, add # and its "
            "name to the file's."
        )
        paths = [choices[request.asker.choose(question, [split_part(p)[1] or p for p in choices])]]
    return [by_name[path] for path in paths]


def _one_for_each(key: str, paths: list[str]) -> list[str]:
    """Find the tables that are each named after another year, or another sex."""
    if key == "year":  # Two digits in a sheet's name are more often its number.
        paths = [path for path in paths if re.search(r"\d{4}", _name(path))]
    labels = {path: label for path in paths if (label := in_name(key, _name(path)))}
    return list(labels) if len(set(labels.values())) == len(labels) > 1 else []


def _of_regions(paths: list[str], request: Request) -> list[str]:
    """Find the tables of the study's regions, unless just one region is asked for."""
    regions = set(request.places.codes[~request.places.is_country])
    own = [path for path in paths if place_in_name(path, request.places) in regions]
    return own if len(own) > 1 and request.location not in regions else []


def _of_the_place(paths: list[str], request: Request) -> list[str]:
    """Find the tables named after the one place that is wanted or, for a country, as a total."""
    places = request.places
    wanted = request.location or (places.codes[0] if len(places.codes) == 1 else None)
    own = [path for path in paths if wanted and place_in_name(path, places) == wanted]
    if not own and wanted in set(places.codes[places.is_country]):
        return [path for path in paths if is_total(_name(path))]
    return own


def _name(path: str) -> str:
    return path.rpartition("#")[2]
