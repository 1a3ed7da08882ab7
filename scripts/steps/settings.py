import json

from _job import Job, run
from oncoburden._core.artefacts import stamp, write_text


def main(job: Job) -> None:
    record = {
        **stamp(job.simulated),
        "simulated": job.simulated,
        "simulated_files": job.params.files,
        "settings": json.loads(job.params.study),
    }
    text = json.dumps(record, indent=1, ensure_ascii=False)
    write_text(f"{text}\n", job.output[0])


if __name__ == "__main__":
    run(main)
