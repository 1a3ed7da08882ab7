"""Make the report's main page, methods text, workbook, and study-wide tables and figures."""

from pathlib import Path

from _job import Job, run
from _report import scope_of, single_files
from oncoburden._report.assembly import Run, write_report


def main(job: Job) -> None:
    files, params = single_files(job, "digests", "totals", "parts"), job.params
    finished = Run(
        params.study,
        params.sources,
        params.sums,
        params.left_out,
        params.absent_measures,
        params.alcohol_year,
        files,
        {Path(path).stem: Path(path) for path in job.input.digests},
    )
    write_report(finished, scope_of(job, files), Path(job.output.page).parent)


if __name__ == "__main__":
    run(main)
