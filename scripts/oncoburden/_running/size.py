"""How large a study is, found quickly enough for every start of the workflow."""

import zipfile
from contextlib import suppress
from pathlib import Path

from oncoburden._core.errors import InputError
from oncoburden._core.limits import GBD_LOCATIONS
from oncoburden._settings.study import Study

# Of the simulated deaths, which are the largest of the simulator's files.
_SIMULATED_MEGABYTES_PER_COUNTRY = 0.1


def location_count(study: Study, data_dir: Path) -> int:
    """The number of locations without parts, which have draws of their own."""
    if study.locations:
        return len({p.location for p in study.locations} - {p.parent for p in study.locations})
    for source in study.sources_of("locations").values():
        if study.simulate is not None:
            return study.simulate.countries
        # The run reports a file that cannot be read.
        with suppress(InputError, OSError):
            return _rows(data_dir / source.path, source.encoding)
    return GBD_LOCATIONS


def source_megabytes(study: Study, data_dir: Path, name: str) -> float:
    """The size of a source, unpacked. A file that is still to be downloaded counts as nothing."""
    if study.simulate is not None:
        return study.simulate.countries * _SIMULATED_MEGABYTES_PER_COUNTRY
    paths = [data_dir / path for path in study.sources[name].files()]
    return sum(_unpacked_bytes(path) for path in paths if path.is_file()) / 1e6


def _rows(path: Path, encoding: str | None) -> int:
    if path.suffix.lower() in (".csv", ".tsv", ".txt"):
        return max(1, len(path.read_bytes().strip().split(b"\n")) - 1)
    from oncoburden._sources.files import read_rows

    return len(read_rows(path, encoding, columns=["location"]))


def _unpacked_bytes(path: Path) -> int:
    packed = path.stat().st_size
    with suppress(OSError, zipfile.BadZipFile), path.open("rb") as file:
        start = file.read(2)
        if start == b"PK":
            return sum(member.file_size for member in zipfile.ZipFile(file).infolist())
        if start == b"\x1f\x8b":
            file.seek(-4, 2)
            return max(packed, int.from_bytes(file.read(), "little"))
    return packed
