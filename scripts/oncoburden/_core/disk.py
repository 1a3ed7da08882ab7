"""Telling a full disk from other failures, which the NetCDF library does not."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from oncoburden._core.errors import InputError

FULL_DISK = "the disk is full"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_TRIAL_BYTES = 2**20


@contextmanager
def explaining_a_full_disk(folder: Path, scratch: Path | None = None) -> Iterator[None]:
    """Turn an error into InputError if it comes from a lack of room, or `folder` has none left.

    `scratch` is a file that is being written, and is of no use after an error.
    """
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if reason := _lack_of_room(error) or _lack_of_room(_trial(folder, scratch)):
            raise InputError(
                f"{FULL_DISK} in {folder} ({reason}), so free some space or keep fewer draws with "
                "results.keep_draws, and run again."
            ) from None
        raise


def _lack_of_room(error: BaseException | None) -> str:
    while error is not None:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            return os.strerror(error.errno)
        error = error.__context__
    return ""


def _trial(folder: Path, scratch: Path | None) -> OSError | None:
    """A quota, or a limit on a file's size, does not show in the free space. Only writing tells."""
    try:
        with scratch.open("ab") if scratch else tempfile.TemporaryFile(dir=folder) as file:
            file.write(os.urandom(_TRIAL_BYTES))
    except OSError as error:
        return error
    return None
