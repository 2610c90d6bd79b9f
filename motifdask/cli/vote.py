"""`motifdask vote`."""

from typing import Any

import click

from motifdask.cli.options import step_options
from motifdask.core.options.vote import VoteOptions


@click.command("vote")
@step_options(VoteOptions)
def command(inputs: tuple[str, ...], output: str, **options: Any) -> None:
    """Run several motif finders and combine what they say.

    INPUT is a FASTA file, a folder of them, or a manifest. Voting again into the same RUN with
    another method or its settings reuses the stored motifs of the finders.

    \b
    Examples:
      motifdask vote promoters.fa -o run
      motifdask vote promoters.fa -o run --method published --top-n 10
      motifdask vote datasets/ -o run --finders em,gibbs,dyads
      motifdask vote promoters.fa -o run --finders em,meme,streme --imports weeder.wee
    """
    from motifdask import api
    from motifdask.cli.summary import conclude

    api.vote(inputs, output, **options)
    conclude(output)
