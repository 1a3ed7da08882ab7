"""Marks for the outputs of jobs that have started, and are not yet safely on the disk.

A mark is an empty file whose name is the output's path, so that it cannot be half-written itself.
The marks lie in the output folder, and so hold wherever the next run is started.
"""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

_REPLACED, _UPDATED = ".replaced", ".updated"


class Unfinished:
    def __init__(self, output_dir: Path) -> None:
        self._output_dir = output_dir
        self._folder = output_dir / "logs" / "unfinished"

    def outputs(self) -> list[Path]:
        return [self._output_of(mark) for mark in self._marks()]

    def begin(self, output: Path, is_updated: bool = False) -> None:
        """An output that `is_updated` holds earlier work that its job needs, and is not deleted."""
        if output.is_relative_to(self._output_dir):
            self._folder.mkdir(parents=True, exist_ok=True)
            self._mark_of(output, _UPDATED if is_updated else _REPLACED).touch()

    def finish(self, outputs: Iterable[Path]) -> None:
        """The marks go only once the outputs would survive a power cut."""
        own = [output for output in outputs if output.is_relative_to(self._output_dir)]
        for output in own:
            for path in (*output.rglob("*"), output, output.parent):
                _flush(path)
        for output in own:
            for kind in (_REPLACED, _UPDATED):
                self._mark_of(output, kind).unlink(missing_ok=True)

    def sweep(self) -> None:
        """Delete what was half-written. The marks stay until their jobs have run again."""
        for mark in self._marks():
            output = self._output_of(mark)
            doomed = [output.with_name(f".{output.name}.partial"), *output.rglob(".*.partial")]
            for path in doomed + [output] * (mark.suffix == _REPLACED):
                if path.is_dir() and not path.is_symlink():
                    shutil.rmtree(path, ignore_errors=True)
                else:
                    path.unlink(missing_ok=True)

    def _marks(self) -> list[Path]:
        return sorted(self._folder.glob(f"*{_REPLACED}")) + sorted(
            self._folder.glob(f"*{_UPDATED}")
        )

    def _mark_of(self, output: Path, kind: str) -> Path:
        return self._folder / (quote(str(output.relative_to(self._output_dir)), safe="") + kind)

    def _output_of(self, mark: Path) -> Path:
        return self._output_dir / unquote(mark.stem)


def _flush(path: Path) -> None:
    # A temporary file may be gone already.
    with suppress(FileNotFoundError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError:
            # Some file systems cannot flush a folder.
            if not path.is_dir():
                raise
        finally:
            os.close(descriptor)
