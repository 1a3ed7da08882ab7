from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import write_text
from oncoburden._results.stale import remove_stale_risks


def main(job: Job) -> None:
    removed = remove_stale_risks(Path(job.params.output_dir), job.params.causes, job.params.risks)
    write_text("".join(f"{path}\n" for path in removed), job.output[0])


if __name__ == "__main__":
    run(main)
