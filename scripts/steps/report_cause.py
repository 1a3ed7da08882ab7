"""Make one cause's tables and figures, and the digest and totals that the main page needs."""

from pathlib import Path

from _job import Job, run
from _report import scope_of, single_files
from oncoburden._core.artefacts import write_dataset, write_record
from oncoburden._report.cause import CauseFiles, report_cause


def main(job: Job) -> None:
    files = single_files(job, "codem")
    digest, totals = report_cause(
        job.wildcards.cause,
        CauseFiles(files, list(map(Path, job.input.codem))),
        Path(job.output.folder),
        scope_of(job, files),
        job.params.causes,
        job.params.full_export,
    )
    write_dataset(totals, job.output.totals, job.simulated)
    write_record(digest, job.output.digest, job.simulated)


if __name__ == "__main__":
    run(main)
