"""What every step's script imports first."""

import signal
import sys
from pathlib import Path

# Ctrl-C ends a job without a traceback. The run says what happened.
if hasattr(sys.modules["__main__"], "snakemake") and callable(signal.getsignal(signal.SIGINT)):
    signal.signal(signal.SIGINT, signal.SIG_DFL)
# The library beside these scripts, whichever Python runs them.
sys.path.insert(0, str(Path(__file__).parents[1]))

from oncoburden._running.job import Job
from oncoburden._running.step import run

__all__ = ["Job", "run"]
