"""Makes an input file that is absent, by downloading it."""

from pathlib import Path

from _job import Job, run
from oncoburden._settings.source_base import Download
from oncoburden._sources.download import fetch


def main(job: Job) -> None:
    fetch(Download.model_validate(job.params.download), Path(job.output[0]))


if __name__ == "__main__":
    run(main)
