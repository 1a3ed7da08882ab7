"""Which sheets of a workbook, or members of an archive, hold what is wanted."""

import re
from collections.abc import Iterator
from dataclasses import replace

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.constants import place_in_name, places_among
from oncoburden._cli.add.draft import Draft, Request
from oncoburden._cli.add.key_columns import find_key_columns
from oncoburden._cli.add.questions import Asker
from oncoburden._cli.add.samples import Sample, by_layout, encoding_of, sample_of
from oncoburden._cli.add.value_columns import find_value_columns, has_fractions
from oncoburden._cli.terminal import listed
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._sources.archives import zip_members
from oncoburden._sources.header_labels import in_name
from oncoburden._sources.words import is_total, mentions
from oncoburden._sources.workbooks import sheet_names


def samples_of(file: str, request: Request) -> list[Sample]:
    """The file's table or, of several, those that are wanted."""
    paths = list(_tables_in(file))
    if len(paths) == 1:
        return [sample_of(file, encoding_of(file, request.asker))]
    samples, failures = [], []
    for path in paths:
        try:
            samples.append(sample_of(path, encoding_of(path, request.asker)))
        except InputError as error:
            failures.append(error)
    if not samples:
        raise failures[0]
    groups = by_layout(samples)
    scores = [_fitness(group, request) for group in groups]
    best = [g for g, score in zip(groups, scores, strict=True) if score == max(scores)]
    own = [s for s in samples if any(s.paths[0] in group.paths for group in best)]
    return _chosen(file, _by_their_names(own, request), request)


def _tables_in(file: str) -> Iterator[str]:
    members = [] if split_part(file)[1] else zip_members(file)
    for path in [f"{file}#{member}" for member in members] if len(members) > 1 else [file]:
        is_named = re.search(r"(?i)\.(xls[xmb]?|ods)#", path)
        sheets = [] if is_named or (len(members) == 1) else sheet_names(path)
        yield from [f"{path}#{sheet}" for sheet in sheets] if len(sheets) > 1 else [path]


def _fitness(sample: Sample, request: Request) -> tuple[int, ...]:
    """How well a layout suits: by the keys that it has, and those that it should not have."""
    as_counts = replace(request, kind="cases", asker=Asker(may_ask=False))
    draft = Draft(sample, replace(request, asker=as_counts.asker), sample.rows)
    with_sites = Draft(sample, as_counts, sample.rows)
    try:
        find_key_columns(draft)
        find_value_columns(draft)
        find_key_columns(with_sites)
    except InputError:
        return 0, len(draft.columns)
    keys = {*draft.columns, *draft.in_header}
    has_sites = "code" in with_sites.columns and request.kind in ("population", "death_rates")
    return 1, not has_sites, "age" in keys, len(keys & set(request.keys))


def _by_their_names(samples: list[Sample], request: Request) -> list[Sample]:
    """Without the tables that their names or fractions show to be of something else."""
    wanted = vocabulary.MEASURES[request.kind]
    rivals = [said for kind, said in vocabulary.MEASURES.items() if kind != request.kind]
    tests = [
        lambda sample: mentions(_name(sample), wanted),
        lambda sample: not any(mentions(_name(sample), said) for said in rivals),
    ]
    if request.kind not in ("survival", "death_rates"):
        tests += [
            lambda sample: not mentions(_name(sample), vocabulary.RATE),
            lambda sample: not has_fractions(Draft(sample, request, sample.rows), sample.columns),
        ]
    for test in tests:
        samples = [sample for sample in samples if test(sample)] or samples
    return samples


def _chosen(file: str, samples: list[Sample], request: Request) -> list[Sample]:
    """All if each is of a year, a sex or one of the study's regions, or else one."""
    paths, places = [sample.paths[0] for sample in samples], request.places
    for key in ("year", "sex"):
        labels = [in_name(key, "sheet.xlsx#" + _name(sample)) for sample in samples]
        is_in_full = key == "sex" or all(re.search(r"\d{4}", _name(s)) for s in samples)
        if is_in_full and len(set(labels) - {None}) == sum(map(bool, labels)) > 1:
            return [sample for sample, label in zip(samples, labels, strict=True) if label]
    named = {path: place_in_name(path, places) for path in paths}
    units = set(places.codes[~places.is_country])
    asked = (
        places_among([request.location], places).get(request.location) if request.location else None
    )
    if asked not in units and len(own := [s for s in samples if named[s.paths[0]] in units]) > 1:
        return own
    own = [sample for sample in samples if asked and named[sample.paths[0]] == asked]
    if not own and len(places.codes) == 1:
        own = [s for s in samples if named[s.paths[0]]] or [
            s for s in samples if is_total(_name(s))
        ]
    own = own or samples
    question = (
        f"Which part of {file} holds the {request.kind.replace('_', ' ')}? To name it yourself, "
        "add # and its name to the file's."
    )
    return [own[request.asker.choose(question, [listed([_name(sample)]) for sample in own])]]


def _name(sample: Sample) -> str:
    return sample.paths[0].rpartition("#")[2]
