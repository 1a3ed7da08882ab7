"""Clearing away what earlier runs left, without losing anything that a user made or edited."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from oncoburden._running.digests import Digests, files_in
from oncoburden._running.job import Job, located
from oncoburden._running.records import read_json, record_of, recorded_outputs, remove

_STAMPED = (".parquet", ".nc", ".json", ".formula")
_ENDS = 2**16


def remove_leftovers(jobs: Sequence[Job], output_dir: Path) -> None:
    """Delete what other jobs than these made in work/ and simulated_inputs/, whole or in part.

    A file whose record is lost goes only if it has our stamp, because work/ may be a user's too.
    """
    work, simulated = output_dir / "work", output_dir / "simulated_inputs"
    current = {Path(path) for job in jobs for path in (*job.input, *job.output, record_of(job))}
    needed = current.union(*(path.parents for path in current))
    recorded = recorded_outputs(output_dir)
    ours = {path for path in recorded if path.is_relative_to(work)}
    tops = {"records", "draws", *(path.relative_to(work).parts[0] for path in ours)}
    found = {file for top in tops for file in (work / top).rglob("*")}
    # The first release's pickles.
    found.update(work.glob("**/*.formula"))
    ours.update(file for file in found if current.isdisjoint((file, *file.parents)) and _ours(file))
    ours.update(work.glob(".*.partial"))
    simulates = any(Path(path).parent == simulated for job in jobs for path in job.output)
    # Without the simulator, a study may have taken its files for its own.
    if simulates or simulated.resolve() not in map(Path.resolve, needed):
        ours.update(path for path in recorded if path.parent == simulated)
    for path in ours - needed:
        remove(path)
        with suppress(OSError):
            for folder in path.relative_to(output_dir).parents[:-1]:
                (output_dir / folder).rmdir()


def _ours(file: Path) -> bool:
    """Whether it is a scratch file, or has the stamp of `artefacts.stamp` near either end."""
    if file.suffix not in _STAMPED or not file.is_file():
        return file.name == ".snakemake_timestamp" or file.match(".*.partial")
    with file.open("rb") as stream:
        start = stream.read(_ENDS)
        stream.seek(max(0, file.stat().st_size - _ENDS))
        return b"oncoburden_version" in start + stream.read()


def keep_edits(output_dir: Path, digests: Digests) -> Iterator[tuple[Path, Path]]:
    """Copy the parts of the report and the simulated inputs that a user changed to work/edited.

    Yields each with its copy. The run then makes them again, as it would any changed result.
    """
    listed = read_json(output_dir / "work" / "published.json").get("results", {})
    made = {output_dir / name: listed[name] for name in listed if name.startswith("report/")}
    for record in output_dir.glob("work/records/simulate*.json"):
        wrote = read_json(record).get("wrote", {})
        made |= {Path(located(path, output_dir)): wrote[path] for path in wrote}
    for path, digest in made.items():
        if (now := digests(path)) and now != digest:
            copy = output_dir / "work" / "edited" / now[:8] / path.relative_to(output_dir)
            for file in files_in(path):
                (copy / file.relative_to(path)).parent.mkdir(parents=True, exist_ok=True)
                (copy / file.relative_to(path)).write_bytes(file.read_bytes())
            yield path, copy
