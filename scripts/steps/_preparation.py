"""What the scripts of the preparation stage share."""

from _job import Job
from oncoburden._prepare.code_map import CodeMap
from oncoburden._reference.packages import load_packages


def code_map_of(job: Job) -> CodeMap:
    return CodeMap(load_packages(*job.input.packages[:1]), job.round)
