"""The `motifdask` command."""

import gc
import importlib
import logging
import os
import signal
import sys
from typing import Any

import click

from motifdask import __version__
from motifdask.cli.commands.step import command_of
from motifdask.core.errors import ClusterError, MotifdaskError, WriteError
from motifdask.core.process import tune_memory
from motifdask.steps.registry import STEPS
from motifdask.store import history
from motifdask.store.watch import watched

_COMMANDS = (
    "inspect",
    "families",
    "spacing",
    "run",
    "merge",
    "status",
    "simulate",
    "evaluate",
    "select",
    "query",
    "export",
    "convert",
    "report",
    "compile",
)
"""Besides the steps."""


class _Commands(click.Group):
    """Loads a command's module only when it is asked for, and turns errors into one message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*STEPS, *_COMMANDS]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in STEPS:
            return command_of(STEPS[cmd_name])
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"motifdask.cli.commands.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["command_line"] = history.command_line(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        log, handler = logging.getLogger("motifdask"), _Messages()
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        try:
            with watched(), history.recording(ctx.meta["command_line"]):
                return super().invoke(ctx)
        except MotifdaskError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(1 if isinstance(error, ClusterError | WriteError) else 2)
        except KeyboardInterrupt as interrupt:
            without = ", without --overwrite," if "--overwrite" in ctx.meta["command_line"].split() else ""
            click.echo(f"Interrupted. Finished work is kept, and the same command{without} resumes it.", err=True)
            ctx.exit(128 + (interrupt.args[0] if interrupt.args else signal.SIGINT))
        finally:
            log.removeHandler(handler)
            log.setLevel(logging.NOTSET)


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="motifdask")
def cli() -> None:
    """Find transcription factor binding motifs in DNA. Results are tables that you can query.

    \b
    Examples:
      motifdask discover promoters.fa -o run
      motifdask query run "SELECT * FROM sites LIMIT 5"
      motifdask export run --format meme -o motifs.meme
    """


def _interrupt(number: int, _frame: object) -> None:
    raise KeyboardInterrupt(number)


def main() -> None:
    """Run the command line in a process of its own."""
    # Nothing here uses BLAS threads, and starting them takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    tune_memory()
    # Like Ctrl-C, these must cancel batch jobs and give up the lease. Under nohup the second stays ignored.
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _interrupt)
    try:
        cli(prog_name="motifdask")
    finally:
        gc.freeze()
