"""Whether a study's inputs are simulated, which every result then says."""

import gzip
import zipfile
import zlib
from pathlib import Path

from oncoburden._core.simulated import SIMULATED_LABEL, SIMULATED_NOTE
from oncoburden._settings.study import Study

# A workbook keeps its texts after its styles, so the first line is not at the start of the file.
_SEARCHED_BYTES = 1 << 18
_SEARCHED_MEMBERS = 40


def simulated_files(study: Study) -> list[str]:
    """The files, relative to `data_dir`, that make this study a simulated one."""
    if study.data_dir is None:
        return []
    folder = Path(study.data_dir)
    paths = dict.fromkeys(path for source in study.sources.values() for path in source.files())
    note = [SIMULATED_NOTE] if (folder / SIMULATED_NOTE).exists() else []
    return note + [path for path in paths if _has_label(folder / path)]


def _has_label(path: Path) -> bool:
    try:
        starts = _starts(path)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False  # The file's reader says what is wrong with it.
    # Without its zero bytes, UTF-16 is ASCII.
    return any(SIMULATED_LABEL.encode() in start.replace(b"\0", b"") for start in starts)


def _starts(path: Path) -> list[bytes]:
    """The first bytes of a file, or of those packed in it. An xlsx workbook is a zip archive."""
    with path.open("rb") as file:
        start = file.read(_SEARCHED_BYTES)
    if start.startswith(b"\x1f\x8b"):
        with gzip.open(path) as packed:
            return [packed.read(_SEARCHED_BYTES)]
    if start.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()[:_SEARCHED_MEMBERS]
            return [archive.open(name).read(_SEARCHED_BYTES) for name in names]
    return [start]
