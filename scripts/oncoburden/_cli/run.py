"""`oncoburden run`: Snakemake, with the workflow that was installed and a quieter voice."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from snakemake.cli import args_to_api, parse_args
from snakemake.exceptions import CliException
from snakemake.utils import available_cpu_count
from snakemake_interface_common.exceptions import ApiError, WorkflowError

from oncoburden._cli.configuration import configuration_files, merged_settings, simulated_warning
from oncoburden._cli.terminal import counted, say, say_wrapped
from oncoburden._cli.workflow import WORKFLOW, warn_of_windows
from oncoburden._core.disk import FULL_DISK
from oncoburden._core.errors import LOG_ONLY, InputError
from oncoburden._settings.load import load_study
from oncoburden._settings.study import Study
from oncoburden._sources.preflight import check_files
from oncoburden._sources.simulated import simulated_files
from snakemake_logger_plugin_oncoburden import LogHandler

# With these Snakemake answers a question or tidies up, or is asked for its own messages.
_SNAKEMAKE_SPEAKS = """
    archive cleanup_metadata cleanup_shadow containerize d3dag dag debug debug_dag
    delete_all_output delete_temp_output detailed_summary filegraph generate_unit_tests lint
    list_changes list_input_changes list_params_changes list_rules list_target_rules
    list_untracked logger print_compilation quiet report rulegraph summary touch unlock verbose
""".split()  # noqa: SIM905
_ERRORS = 2
"""The file descriptor that jobs inherit."""


def run_study(arguments: Sequence[str]) -> int:
    warn_of_windows()
    parser, args = _parsed(arguments)
    folder = Path(args.directory or "")
    files = args.configfile = configuration_files(args.configfile, folder)
    study = load_study(merged_settings(files, args.config), ", ".join(map(str, files)))
    folder.mkdir(parents=True, exist_ok=True)
    with chdir(folder):
        check_files(study)
        simulated = simulated_files(study)
    if args.cores is None and args.jobs is None and args.executor in (None, "local"):
        args.cores = available_cpu_count()
    if args.quiet == [] or any(getattr(args, name, None) for name in _SNAKEMAKE_SPEAKS):
        return 0 if args_to_api(args, parser) else 1

    args.logger = ["oncoburden"]
    with _held_errors() as held:
        has_succeeded, progress = _succeeds(parser, args), LogHandler.latest
        # A job that Ctrl-C meets in Snakemake's preamble, before any code of ours, has a traceback.
        if is_stopped := progress is None or (progress.is_interrupted and not has_succeeded):
            held.close()
    if progress is None or not has_succeeded:
        if progress is None or is_stopped:
            say("The run was stopped, and goes on from its finished steps when you run it again.")
        elif progress.failed_jobs and not progress.errors()[0].startswith(FULL_DISK):
            say("The run did not finish. Finished steps are kept: run it again to go on.")
            say("`oncoburden check` lists the problems of all inputs at once.")
        return 1
    if args.dryrun:
        say(f"{counted(progress.started, 'step')} would run.")
        return 0
    say(f"Finished in {progress.elapsed}." if progress.started else "Everything is up to date.")
    if simulated or study.simulate is not None:
        say_wrapped("", simulated_warning(simulated), "yellow")
    _name_results(study, folder, is_whole=not (args.targets or args.until or args.omit_from))
    return 0


def _parsed(arguments: Sequence[str]) -> tuple[ArgumentParser, Namespace]:
    try:
        parser, args = parse_args(["--snakefile", str(WORKFLOW / "Snakefile"), *arguments])
    except (ApiError, CliException, WorkflowError) as error:
        raise InputError(str(error)) from None
    return parser, args


def _succeeds(parser: ArgumentParser, args: Namespace) -> bool:
    os.environ[LOG_ONLY] = "1"
    try:
        return bool(args_to_api(args, parser))
    except SystemExit:
        return False
    except KeyboardInterrupt:
        LogHandler.latest = None
        return False
    finally:
        del os.environ[LOG_ONLY]


@contextmanager
def _held_errors() -> Iterator[IO[bytes]]:
    """Keep in a file what the run and its jobs write as errors, and show it unless it is closed."""
    shown = os.dup(_ERRORS)
    with TemporaryFile() as held:
        os.dup2(held.fileno(), _ERRORS)
        try:
            yield held
        finally:
            sys.stderr.flush()
            os.dup2(shown, _ERRORS)
            with os.fdopen(shown, "wb") as errors:
                if not held.closed:
                    held.seek(0)
                    errors.write(held.read())


def _name_results(study: Study, folder: Path, is_whole: bool) -> None:
    """A report that this run did not ask for may be of earlier results, so it is not named."""
    results = (folder / study.output_dir).resolve()
    report = results / "report" / "index.html"
    say(f"Results: {results}")
    if is_whole and study.report.enabled and report.exists():
        say(f"Report:  {report}", "bold")
