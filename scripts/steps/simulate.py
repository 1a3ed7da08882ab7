"""Make the input files of the simulated world, in their publishers' layouts."""

from pathlib import Path

from _job import Job, run
from oncoburden._simulate.publish import publish
from oncoburden._simulate.world import make_world


def main(job: Job) -> None:
    settings = job.params.settings
    publish(make_world(settings["seed"]), Path(job.output[0]).parent, settings["countries"])


if __name__ == "__main__":
    run(main)
