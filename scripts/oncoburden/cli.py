"""The `oncoburden` command. Each part imports its libraries when it is called, to start quickly."""

import sys
from collections.abc import Sequence
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer

from oncoburden import __version__
from oncoburden._cli.terminal import complain
from oncoburden._cli.workflow import WORKFLOW
from oncoburden._core.errors import InputError

app = typer.Typer(
    help="Cancer burden by the Global Burden of Disease methods. Start with: oncoburden init DIR",
    epilog=f"\b\nThe manual begins with tutorial.md, in\n{WORKFLOW / 'docs'}",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"oncoburden {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write a configuration and example inputs into DIR.

    The example is simulated, and runs as it is. No file is ever overwritten.
    """
    from oncoburden._cli.init import write_example

    write_example(folder)


class _Holds(StrEnum):
    cases = auto()
    deaths = auto()
    population = auto()
    survival = auto()
    death_rates = auto()


@app.command()
def add(
    files: Annotated[list[str], typer.Argument(metavar="FILE...")],
    kind: Annotated[_Holds, typer.Option("--as", help="What the files hold.")],
    location: Annotated[
        str | None, typer.Option(metavar="PLACE", help="The place, if the files name none.")
    ] = None,
    year: Annotated[
        str | None, typer.Option("--year", metavar="YEAR", help="The year, if the files name none.")
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="Ask nothing, and stop where a file is ambiguous.")
    ] = False,
) -> None:
    """Work out how to read the files, and add them to config.yaml.

    It shows what it understood, with sums to compare with the publisher's, and asks about the rest.
    The files are never changed, and the comments in config.yaml stay.
    """
    from oncoburden._cli.add.command import add_sources

    add_sources(files, kind.value, location, year, yes)  # type: ignore[arg-type]


@app.command(options_metavar="[--configfile FILE ...] [--config KEY=VALUE ...]")
def check(context: typer.Context) -> None:
    """Show how each input is understood, and list every problem.

    Reads config.yaml, or the files after --configfile, with the changes after --config. It writes
    and downloads nothing.
    """
    from oncoburden._cli.check.command import check_study

    raise typer.Exit(check_study(context.obj))


@app.command("run", options_metavar="[SNAKEMAKE ARGUMENTS]")
def run_command(context: typer.Context) -> None:
    """Run the study in config.yaml, and name its report.

    Only what has changed is made again. Every argument goes to Snakemake, for example:

    \b
      --cores 2              use two cores, and not all
      --dry-run              list the steps that would run
      --config draws=100     change a setting
      --configfile FILE      run another configuration
      --verbose              show Snakemake's own messages
    """
    from oncoburden._cli.run import run_study

    raise typer.Exit(run_study(context.obj))


@app.command()
def compare(
    a: Annotated[Path, typer.Argument(metavar="A")],
    b: Annotated[Path, typer.Argument(metavar="B")],
    csv: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write every estimate that differs to this new file."),
    ] = None,
) -> None:
    """Show what moved from A to B, and which settings and inputs differ.

    Each is a run's output folder, or an export from the GBD Results Tool.
    """
    from oncoburden._cli.compare.command import compare_results

    compare_results(a, b, csv)


def main(arguments: Sequence[str] | None = None) -> None:
    own = list(sys.argv[1:] if arguments is None else arguments)
    passed_on: list[str] = []
    # Snakemake's arguments reach it untouched: ours would split `-c2` and swallow `--`.
    if own[:1] in (["run"], ["check"]) and not {"-h", "--help"} & set(own):
        own, passed_on = own[:1], own[1:]
    try:
        app(own, prog_name="oncoburden", obj=passed_on)
    except InputError as error:
        complain(str(error))
        sys.exit(1)
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")
        sys.exit(1)
