"""Make the simulated input files of one family of risks."""

from importlib import import_module
from pathlib import Path

from _job import Job, run
from oncoburden._simulate.world import make_world


def main(job: Job) -> None:
    family = import_module(f"oncoburden._simulate.{job.params.family}")
    family.publish(make_world(job.params.settings["seed"]), Path(job.output[0]).parent)


if __name__ == "__main__":
    run(main)
