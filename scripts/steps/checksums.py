"""Makes checksums.txt, the SHA-256 of each input file."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import write_text
from oncoburden._sources.download import checksums


def main(job: Job) -> None:
    listing = checksums(Path(job.params.data), job.params.expected)
    write_text(listing, job.output[0])


if __name__ == "__main__":
    run(main)
