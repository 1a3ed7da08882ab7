"""Results in the columns and ids of the GBD Results Tool's exports."""

import gzip
from collections.abc import Callable, Mapping
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.dataset

from oncoburden._reference.results_tool import results_tool_labels
from oncoburden._reference.tables import reference_table
from oncoburden._report.part import Part
from oncoburden._report.places import GLOBAL, ReportedPlaces
from oncoburden._report.tables import inert
from oncoburden._report.wording import as_words, cause_name

Label = tuple[int | None, str]

_ORDER = ("measure", "location", "sex", "age", "cause", "risk", "metric")
_PREFIX = {"risk": "rei"}


def location_labels(places: ReportedPlaces) -> dict[str, Label]:
    """A region has GBD's id only if it holds the same countries as GBD's."""
    known, world = results_tool_labels("location"), reference_table("locations")
    holds = {GLOBAL: set(world["location"])}
    for level in ("super_region", "region"):
        holds |= {str(name): set(codes) for name, codes in world.groupby(level)["location"]}
    labels: dict[str, Label] = {}
    for place in places.reported:
        number, name = known.get(place, (None, ""))
        if place in places.table.index:
            given = str(places.table.loc[place, "gbd_id"])
            is_same = name == places.name(place)
            number = int(given) if given.isdecimal() else number if is_same else None
        elif set(places.table.loc[list(places.members[place]), "country"]) != holds.get(place):
            number = None
        labels[place] = number, places.name(place)
    return labels


def write_exports(cause: str, paths: Mapping[str, Path], part: Part, in_full: bool) -> list[str]:
    """Of `estimates`, and of `attributable` if it is among `paths`. Returns the files' names."""
    scope = part.scope
    is_year = pc.field("year") == scope.year
    is_total = pc.field("age").isin(["all", "age-standardised", scope.age, scope.standardised])
    written = []
    for table, name, where in (
        ("estimates", "results_tool.csv.gz", is_year | is_total),
        ("attributable", "results_tool_attributable.csv.gz", is_year & is_total),
    ):
        if table in paths:
            export(
                paths[table], part.folder / name, cause, scope.places, None if in_full else where
            )
            written.append(name)
    return written


def export(
    source: Path, target: Path, cause: str, places: ReportedPlaces, where: pc.Expression | None
) -> None:
    """Streams the rows of `estimates/` or `attributable/` that meet `where`."""
    locations = location_labels(places)
    is_reported = pc.field("location").isin(list(locations))
    batches = pyarrow.dataset.dataset(source).to_batches(
        filter=is_reported if where is None else where & is_reported,
        batch_readahead=1,
        use_threads=False,
    )
    with gzip.GzipFile(target, "wb", compresslevel=1, mtime=0) as file:
        is_first = True
        for batch in filter(len, batches):
            table = _converted(batch, cause, locations, places.simulated)
            if is_first:
                file.write(",".join(table.column_names).encode() + b"\n")
            text = pa.BufferOutputStream()
            pyarrow.csv.write_csv(table, text, pyarrow.csv.WriteOptions(include_header=False))
            file.write(text.getvalue())
            is_first = False


def _converted(
    batch: pa.RecordBatch, cause: str, locations: dict[str, Label], simulated: bool
) -> pa.Table:
    given = {name: batch[name] for name in batch.schema.names}
    given["cause"] = pa.repeat(cause, len(batch))
    columns = {}
    for dim in filter(given.__contains__, _ORDER):
        coded = pc.dictionary_encode(given[dim])
        known = locations if dim == "location" else results_tool_labels(dim)
        own_name: Callable[[str], str] = {"cause": cause_name, "age": _age}.get(dim, as_words)
        labels = [known.get(key) or (None, own_name(key)) for key in coded.dictionary.to_pylist()]
        prefix = _PREFIX.get(dim, dim)
        columns[f"{prefix}_id"] = pa.array([n for n, _ in labels], pa.int32()).take(coded.indices)
        columns[f"{prefix}_name"] = pa.array([inert(n) for _, n in labels]).take(coded.indices)
    columns["year"] = given["year"]
    # The Results Tool's "Percent" is a proportion.
    divisor = pc.if_else(pc.equal(columns["metric_name"], "Percent"), 100.0, 1.0)
    for name in ("val", "upper", "lower"):
        columns[name] = pc.divide(given[name], divisor).cast(pa.float32())
    if "caveats" in given:
        columns["caveats"] = given["caveats"].cast(pa.string())
    if simulated:
        columns["simulated"] = pa.repeat(True, len(batch))
    return pa.table(columns)


def _age(label: str) -> str:
    span, _, standardised = label.partition(" ")
    return f"{span} years{', age-standardized' * bool(standardised)}"
