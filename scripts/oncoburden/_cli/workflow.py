"""Where the Snakefile, its rules and the manual are, and whether this system can run them."""

from importlib.util import find_spec
from pathlib import Path

from oncoburden._cli.terminal import say_wrapped

_PACKAGE = Path(__file__).resolve().parents[1]
_IN_A_WHEEL = _PACKAGE / "_workflow"

WORKFLOW = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _PACKAGE.parents[1]


def warn_of_windows() -> None:
    """Name the supported way on Windows, which is known by its lack of POSIX's file locks."""
    if find_spec("fcntl") is None:
        say_wrapped(
            "Warning: ",
            "on Windows, oncoburden is supported only within WSL (the Windows Subsystem for "
            "Linux), so install it and run your study there.",
            "yellow",
        )
