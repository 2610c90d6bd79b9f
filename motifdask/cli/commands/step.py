"""The command of any step."""

from typing import Any

import click

from motifdask.cli.options import step_options
from motifdask.steps.entry import Entry


def command_of(entry: Entry) -> click.Command:
    """Make the command that runs a registered step."""

    @click.command(entry.name, help=entry.help)
    @step_options(entry.options)
    def command(inputs: tuple[str, ...], output: str, **options: Any) -> None:
        from motifdask.api._launch import launch
        from motifdask.cli.summary import conclude
        from motifdask.formats.inputs.sources import find_sources

        launch(entry.name, inputs, output, options, find_sources)
        conclude(output)

    return command
