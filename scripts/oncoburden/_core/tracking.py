"""Small files whose dates tell Snakemake what the dates of the inputs cannot.

An input that is saved again has a new date and the same content, and one that is restored or
unzipped has an old date and new content. So rules depend on a record of each input's digest, which
is rewritten only when the digest differs.
"""

import hashlib
import json
import os
import re
import uuid
from collections.abc import Mapping
from pathlib import Path

RECORDS = Path(".snakemake", "oncoburden")
"""Beside Snakemake's own records of each job's settings, so that both are kept or lost together."""


def record_of(path: Path) -> Path:
    name = re.sub(r"[^\w.-]", "_", path.name)[:60]
    return RECORDS / f"{name}.{hashlib.sha256(os.fsencode(path)).hexdigest()[:12]}"


def record_content(path: Path, formats: Mapping[str, object]) -> None:
    """`formats` are what the configuration says of how the file is written."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    _write_if_changed(record_of(path), json.dumps([digest, formats], sort_keys=True))


def check_history(claim: Path) -> None:
    """Renew the record of `claim` unless the results were last run from this working folder.

    Snakemake knows the settings behind results only if it made them from here, and otherwise takes
    them to be current. Every job descends from this record, so renewing it reruns them all.
    """
    record = record_of(claim)
    if not record.exists() or (claim.exists() and claim.read_bytes() != record.read_bytes()):
        _write_if_changed(record, uuid.uuid4().hex)


def claim_history(claim: Path) -> None:
    """Say that the results are now being run from this working folder."""
    _write_if_changed(claim, record_of(claim).read_text(encoding="utf-8"))


def _write_if_changed(path: Path, text: str) -> None:
    if not (path.exists() and path.read_text(encoding="utf-8") == text):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".{path.name}.{os.getpid()}")
        scratch.write_text(text, encoding="utf-8")
        scratch.replace(path)
