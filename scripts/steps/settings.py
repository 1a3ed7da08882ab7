"""Makes settings.json: the settings and code behind the results, and the digest of each result."""

import json
from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import stamp, write_text
from oncoburden._running.digests import Digests


def main(job: Job) -> None:
    folder, digests = Path(job.output[0]).parent, Digests(job.output_dir)
    results = {Path(path).relative_to(folder).as_posix(): digests(path) for path in job.input}
    record = {
        **stamp(job.simulated),
        "simulated": job.simulated,
        "simulated_files": job.params.files,
        "settings": job.params.study,
        "record": {
            "libraries": job.params.libraries,
            "code": job.params.code_of_rules,
            "results": dict(sorted(results.items())),
        },
    }
    write_text(f"{json.dumps(record, indent=1, ensure_ascii=False)}\n", job.output[0])


if __name__ == "__main__":
    run(main)
