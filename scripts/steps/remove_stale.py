from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import write_text
from oncoburden._results.stale import remove_stale_results


def main(job: Job) -> None:
    params = job.params
    removed = remove_stale_results(
        Path(params.output_dir), params.causes, params.model, params.unused
    )
    write_text("".join(f"{path}\n" for path in removed), job.output[0])


if __name__ == "__main__":
    run(main)
