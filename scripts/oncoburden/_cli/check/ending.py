"""The last lines of `oncoburden check`: what it left unchecked, its warnings and its problems."""

from collections.abc import Sequence

from oncoburden._cli.configuration import simulated_warning
from oncoburden._cli.terminal import counted, say, say_wrapped
from oncoburden._cli.workflow import warn_of_windows
from oncoburden._settings.study import Study
from oncoburden._sources.simulated import simulated_files


def show_ending(
    study: Study,
    unchecked: Sequence[str],
    warnings: Sequence[str],
    problems: Sequence[str],
    is_too_large: bool,
) -> None:
    """Say that all is well only if the counts were followed to their end, and none is lost."""
    warn_of_windows()
    simulated = simulated_files(study)
    if simulated or study.simulate is not None:
        say()
        say_wrapped("", simulated_warning(simulated), "yellow")
    if unchecked:
        say("\nNot checked", "bold")
    for what in unchecked:
        say_wrapped("  - ", f"{what[0].upper()}{what[1:]}.")
    if warnings:
        say(f"\n{counted(len(warnings), 'warning')}", "bold yellow")
    for warning in warnings:
        say_wrapped("  - ", warning)
    if problems:
        say(f"\n{counted(len(problems), 'problem')}", "bold red")
        for number, problem in enumerate(problems, start=1):
            say_wrapped(f"{number:>3}. ", problem)
    elif warnings:
        say("\nNothing stops the run, but read the warnings before you use it.", "bold yellow")
    elif is_too_large:
        say("\nNothing stops the run. Its ledger will show what is left out.", "bold yellow")
    else:
        say("\nNo problems found.", "bold green")
