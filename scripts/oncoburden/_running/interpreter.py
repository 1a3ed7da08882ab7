"""A way round Snakemake's handing the path of Python to a shell without quotes."""

import hashlib
import shlex
from pathlib import Path


def safe_for_a_shell(python: str) -> str:
    """`python`, or where its path needs quotes, a script in the working folder that starts it."""
    if shlex.quote(python) == python:
        return python
    script = Path(".snakemake", f"python-{hashlib.sha256(python.encode()).hexdigest()[:12]}")
    if not script.exists():
        script.parent.mkdir(exist_ok=True)
        script.write_text(f'#!/bin/sh\nexec {shlex.quote(python)} "$@"\n', encoding="utf-8")
        script.chmod(0o755)
    return str(script)
