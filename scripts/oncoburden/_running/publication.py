"""Putting finished results from work/results into their places, all together.

They are linked and not copied, where the file system allows, so that they take their room once.
"""

import errno
import json
import os
import shutil
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from oncoburden._core.artefacts import write_text
from oncoburden._running.digests import Digests, files_in, flush, staged_report, staging_folder
from oncoburden._running.first_release import unlisted_results
from oncoburden._running.records import read_json, recorded_outputs, remove

SEAL = "settings.json"
"""It goes first and comes last, so a folder that has it holds the whole of one finished run."""


def restage(output_dir: Path, inputs: Iterable[str] = ()) -> None:
    """Put the published report, and results among `inputs`, back where their jobs wrote them."""
    staged, report = staging_folder(output_dir), staged_report(output_dir)
    parts = (path for path in recorded_outputs(output_dir) if path.is_relative_to(report))
    for path in {*parts, *map(Path, inputs)}:
        if path.is_relative_to(staged) and not path.exists():
            result = output_dir / path.relative_to(staged)
            for file in files_in(result):
                _link(file, path / file.relative_to(result))


class Publication:
    """The change that would make `results` the published ones. Paths are from `output_dir`.

    `study` is a digest of all settings, inputs and code. Earlier results stay only if they have the
    same. The files in `spared` are inputs, and always stay.
    """

    def __init__(
        self,
        output_dir: Path,
        results: Iterable[str],
        study: str,
        spared: Collection[Path],
        digests: Digests,
    ) -> None:
        self._folder, self._digests = output_dir, digests
        staged, self._earlier = staging_folder(output_dir), read_json(_list_in(output_dir))
        wanted = {name: digests(staged / name) for name in sorted(results)}
        listed: Mapping[str, str] = self._earlier.get("results", {})
        kept = {
            name: digest
            for name, digest in listed.items()
            if self._earlier["study"] == study and digests(output_dir / name) == digest
        }
        sealed = read_json(output_dir / SEAL).get("record", {}).get("results", {})
        if any(sealed.get(name, digest) != digest for name, digest in wanted.items()):
            kept.pop(SEAL, None)
        self._list = {"study": study, "results": kept | wanted}
        self.arriving = [name for name in wanted if digests(output_dir / name) != wanted[name]]
        made = [path for path in recorded_outputs(output_dir) if path.is_relative_to(staged)]
        earlier = {*listed, *sealed, *(path.relative_to(staged).as_posix() for path in made)}
        self.leaving = [
            name
            for name in sorted(earlier | unlisted_results(output_dir))
            if name not in self._list["results"]
            and _lies_in(output_dir, name)
            and not _holds_any(output_dir / name, spared)
        ]

    def carry_out(self, keeps_withdrawn: bool) -> None:
        """With `keeps_withdrawn`, the results that make way are moved to work/withdrawn."""
        for name in (*self.arriving, *self.leaving):
            refuse_if_read_only(next(filter(Path.exists, (self._folder / name).parents)))
        if not (self.arriving or self.leaving or self._list != self._earlier):
            return
        restage(self._folder)
        pending, staged = _pending_in(self._folder), staging_folder(self._folder)
        remove(pending)
        large = {}
        for name in self.arriving:
            for file in files_in(staged / name):
                large[file] = self._digests(file)
                _link(file, pending / "new" / file.relative_to(staged))
        plan = {"arriving": self.arriving, "leaving": self.leaving, "list": self._list}
        write_text(json.dumps(plan | {"keeps_withdrawn": keeps_withdrawn}), pending / "plan.json")
        try:
            finish_publishing(self._folder)
        except KeyboardInterrupt:
            finish_publishing(self._folder)
            raise
        # Linking has changed their identities, and the next run would read them all again.
        for file, digest in large.items():
            self._digests.remember(file, str(digest))


def refuse_if_read_only(folder: Path) -> None:
    """Raise the error that writing in the folder would, before anything has changed."""
    if not os.access(folder, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only", str(folder))


def finish_publishing(output_dir: Path) -> None:
    """Carry out the plan in work/publishing, if there is one. Doing so twice does no harm."""
    pending = _pending_in(output_dir)
    if plan := read_json(pending / "plan.json"):
        arriving = [name for name in plan["arriving"] if (pending / "new" / name).exists()]
        old = output_dir / "work" / "withdrawn" if plan["keeps_withdrawn"] else pending / "old"
        for name in sorted([*arriving, *plan["leaving"]], key=lambda name: name != SEAL):
            if os.path.lexists(output_dir / name):
                _move(output_dir / name, old / name)
        for name in sorted(arriving, key=lambda name: name == SEAL):
            _move(pending / "new" / name, output_dir / name)
        for name in plan["leaving"]:
            with suppress(OSError):
                for folder in Path(name).parents[:-1]:
                    (output_dir / folder).rmdir()
        write_text(json.dumps(plan["list"], indent=1), _list_in(output_dir))
        (pending / "plan.json").unlink()
    remove(pending)


def _list_in(output_dir: Path) -> Path:
    return output_dir / "work" / "published.json"


def _pending_in(output_dir: Path) -> Path:
    return output_dir / "work" / "publishing"


def _lies_in(folder: Path, name: str) -> bool:
    """Whether the folder has such a file. A list that came from elsewhere reaches no further."""
    parts = {*Path(name).parts}
    return bool(parts) and not parts & {"..", "/"} and (folder / name).exists()


def _holds_any(path: Path, files: Collection[Path]) -> bool:
    return any(file.is_relative_to(path.resolve()) for file in files)


def _link(file: Path, link: Path) -> None:
    link.parent.mkdir(parents=True, exist_ok=True)
    try:
        link.hardlink_to(file)
    except OSError:
        shutil.copyfile(file, link)
    flush(link)


def _move(path: Path, place: Path) -> None:
    remove(place)
    place.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(path, place)
