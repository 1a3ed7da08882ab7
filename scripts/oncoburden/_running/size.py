"""How large a study is, found quickly enough for every start of the workflow."""

import zipfile
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from oncoburden._core.errors import InputError
from oncoburden._core.limits import GBD_LOCATIONS
from oncoburden._settings.study import Study

# Of the simulated deaths, which are the largest of the simulator's files.
_SIMULATED_MEGABYTES_PER_COUNTRY = 0.1


class Size:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.data = Path(study.data_dir or Path(study.output_dir, "simulated_inputs"))
        self.years = study.years[1] - study.years[0] + 1
        self.model_years = study.model_years[1] - study.model_years[0] + 1
        self._megabytes: dict[str, float] = {}

    @cached_property
    def locations(self) -> int:
        """Those without parts, which have draws of their own."""
        study = self.study
        if study.locations:
            return len({p.location for p in study.locations} - {p.parent for p in study.locations})
        for source in study.sources_of("locations").values():
            if study.simulate is not None:
                return study.simulate.countries
            # The run reports a file that cannot be read.
            with suppress(InputError, OSError):
                return _rows(self.data / source.path, source.encoding)
        return GBD_LOCATIONS

    def megabytes(self, name: str) -> float:
        """Of a source, unpacked. A file that is still to be downloaded counts as nothing."""
        if name not in self._megabytes:
            paths = [self.data / path for path in self.study.sources[name].files()]
            found = sum(_unpacked_bytes(path) for path in paths if path.is_file()) / 1e6
            if not all(map(Path.exists, paths)):
                simulated = self.locations * _SIMULATED_MEGABYTES_PER_COUNTRY
                return found if self.study.simulate is None else simulated
            self._megabytes[name] = found
        return self._megabytes[name]

    def to_download(self) -> list[str]:
        files = (item for source in self.study.sources.values() for item in source.files().items())
        wanted = {path for path, download in files if download and self.study.data_dir is not None}
        return sorted(path for path in wanted if not (self.data / path).exists())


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
