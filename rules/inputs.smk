# The user's files, which rules depend on by their content and not by their dates.

from functools import cache

from oncoburden._core.formats import split_part
from oncoburden._core.tracking import check_history, record_content, record_of
from oncoburden._simulate.files import ALL as SIMULATED_FILES
from oncoburden._simulate.risk_files import RISK_FILES

WRITTEN = set(SIMULATED_FILES).union(*RISK_FILES.values()) if STUDY.simulate is not None else set()
FORMATS = STUDY.formats(DATA)
CLAIM = WORK / "history.txt"
# The input of the rules that have no other, so that every job descends from it.
HISTORY = record_of(CLAIM)

if workflow.is_main_process:
    check_history(CLAIM)


def formats_of(*files):
    names = set(map(str, files))
    return {table: given for table, given in FORMATS.items() if split_part(table)[0] in names}


@cache
def user_file(path):
    """The file, and then the record of its content, unless the simulator writes it."""
    if path in WRITTEN:
        return [DATA / path]
    if workflow.is_main_process and (DATA / path).is_file():
        record_content(DATA / path, formats_of(DATA / path))
    return [ancient(DATA / path), record_of(DATA / path)]


def source_files(*names):
    paths = dict.fromkeys(path for name in names for path in STUDY.sources[name].files())
    return [file for path in paths for file in user_file(path)]


PACKAGES = user_file(STUDY.prepare.packages) if STUDY.prepare.packages else []
