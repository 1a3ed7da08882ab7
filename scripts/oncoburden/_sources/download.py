"""Fetching an input file that is absent. A file that is there is never touched."""

import hashlib
import logging
import os
import shutil
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import requests
import urllib3
from tqdm import tqdm

from oncoburden import __version__
from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._reference.tables import reference_table
from oncoburden._settings.source_base import Download
from oncoburden._sources.intact import refuse_cut_file, refuse_message

PAUSES = (2.0, 10.0, 30.0)
"""Seconds before each further attempt."""
_TIMEOUT = 60
_BLOCK = 1 << 16
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
# WHO is reported to refuse the default names of some clients.
_HEADERS = {"User-Agent": f"oncoburden/{__version__}", "Accept-Encoding": "identity"}


def terms(download: Download) -> str:
    if download.terms:
        return download.terms
    host = f".{download.url.host}"
    for publisher in reference_table("publishers").to_dict("records"):
        if host.endswith(f".{publisher['domain']}"):
            return f"{publisher['summary']} The terms themselves are at {publisher['terms']}"
    return f"Read the terms of {download.url.host} before you use or pass on this file."


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def checksums(folder: Path, expected: dict[str, str | None]) -> str:
    """The files' checksums as `sha256sum --check` reads them, however the files were obtained."""
    found = {name: sha256(folder / name) for name in sorted(expected)}
    for name, digest in found.items():
        if expected[name] not in (None, digest):
            raise InputError(_mismatch(folder / name, digest, expected[name]))
    return "".join(f"{digest}  {name}\n" for name, digest in found.items())


def fetch(download: Download, target: Path, pauses: tuple[float, ...] = PAUSES) -> None:
    if target.exists():
        return
    _say(f"Downloading {download.url}\n{terms(download)}")
    # Each attempt has a folder of its own, because two studies may share their data.
    prefix = f".{target.name}.download-"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=prefix, dir=target.parent) as scratch:
            partial = Path(scratch, target.name)
            end_is_known = _transfer_with_retries(str(download.url), partial, pauses)
            _verify(download, partial, end_is_known)
            if not os.path.lexists(target):
                partial.rename(target)
        for path in target.parent.iterdir():
            if path.name.startswith(prefix):  # left by a run that was killed
                shutil.rmtree(path, ignore_errors=True)
    except (OSError, InputError) as error:
        # Snakemake deletes the output of a failed job, which by now may be the user's own copy.
        if not target.exists():
            raise InputError(
                f"could not download {download.url}: {error}\n"
                f"Fetch the file with a browser and save it as {target}."
            ) from None


def _transfer_with_retries(url: str, partial: Path, pauses: tuple[float, ...]) -> bool:
    remaining = iter(pauses)
    while True:
        try:
            return _transfer(url, partial)
        except requests.HTTPError as error:
            status = error.response.status_code if error.response is not None else 0
            problem, may_pass = f"the server answered {status}.", status in _WORTH_RETRYING
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            problem, may_pass = f"the connection failed ({type(error).__name__}).", True
        pause = next(remaining, None)
        if pause is None or not may_pass:
            raise InputError(problem)
        _say(f"{problem.capitalize()} Trying again in {pause:g} s.")
        time.sleep(pause)


def _transfer(url: str, partial: Path) -> bool:
    """Save the body, and tell whether the server marked its end, so that a cut would show."""
    with requests.get(url, headers=_HEADERS, stream=True, timeout=_TIMEOUT) as response:
        # Any other success is a part of the file, or a promise of it.
        if response.status_code != 200:
            raise requests.HTTPError(response=response)
        size = response.raw.length_remaining
        progress = tqdm(
            desc=partial.name, total=size, unit="B", unit_scale=True, mininterval=1, file=sys.stdout
        )
        with progress, partial.open("wb") as file:
            # Undecoded, so that a gzipped file stays the file that its checksum is of.
            for block in response.raw.stream(_BLOCK, decode_content=False):
                progress.update(file.write(block))
                limits.check_size("the file", file.tell(), limits.FILE_BYTES)
        return size is not None or bool(response.raw.chunked)


def _verify(download: Download, partial: Path, end_is_known: bool) -> None:
    refuse_message(partial)
    digest = sha256(partial)
    if download.sha256 not in (None, digest):
        raise InputError(_mismatch(partial.name, digest, download.sha256))
    refuse_cut_file(partial, end_is_known or download.sha256 is not None)
    _say(f"sha256 {digest}")


def _mismatch(file: str | Path, found: str, expected: str | None) -> str:
    return (
        f"{file} has the sha256 {found}, not {expected}. If the publisher has updated the file, "
        "change the source's sha256."
    )


def _say(message: str) -> None:
    logging.info(message)
    print(message, flush=True)
