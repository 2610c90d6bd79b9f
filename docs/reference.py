"""Write the generated halves of commands.md and api.md from the code: `python docs/reference.py`."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

import click

import motifdask
from motifdask.cli.main import cli
from motifdask.steps.registry import STEPS
from motifdask.store.reader import Reader

MARK = "<!-- The rest is written by docs/reference.py from the code. -->"
_STEPS = tuple(STEPS)


def commands() -> Iterator[str]:
    """Give the paragraphs of commands.md. Options that all steps share stand once."""
    root = click.Context(cli, info_name="motifdask")
    found = {name: cli.get_command(root, name) for name in cli.list_commands(root)}
    contexts = {name: click.Context(command, root, name) for name, command in found.items()}
    options = {
        name: [record for one in found[name].params if (record := one.get_help_record(context))]
        for name, context in contexts.items()
    }
    shared = [record for record in options[_STEPS[0]] if all(record in options[step] for step in _STEPS)]
    yield _table(
        "Command | What it does", [(f"[{name}](#{name})", found[name].get_short_help_str(200)) for name in found]
    )
    yield "## Shared options"
    yield f"Of {', '.join(f'`{step}`' for step in _STEPS)}. Others take those that say where to run."
    yield _options(shared)
    for name, command in found.items():
        yield f"## {name}"
        yield f"`motifdask {name} {' '.join(command.collect_usage_pieces(contexts[name]))}`"
        for paragraph in inspect.cleandoc(command.help).split("\n\n"):
            yield f"```text\n{paragraph[2:]}\n```" if paragraph.startswith("\b") else paragraph
        takes_shared = name in (*_STEPS, "run", "families", "spacing")
        if own := [record for record in options[name] if not (takes_shared and record in shared)]:
            yield _options(own)


def api() -> Iterator[str]:
    """Give the paragraphs of api.md."""
    public = {name: getattr(motifdask, name) for name in sorted([*motifdask.__all__, "open"])}
    errors = {name: one for name, one in public.items() if inspect.isclass(one) and issubclass(one, Exception)}
    for name, one in sorted(public.items(), key=lambda item: inspect.isclass(item[1])):
        if name in errors:
            continue
        yield f"## {name}"
        yield f"`motifdask.{name}{_signature(one)}`"
        yield from _described(inspect.getdoc(one))
        if inspect.isclass(one) and (rows := list(_members(one))):
            yield _table("Member | Meaning", rows)
    yield "## Errors"
    yield _table("Error | Raised when", [(f"`{name}`", inspect.getdoc(one)) for name, one in errors.items()])


def _described(docstring: str) -> Iterator[str]:
    """Turn the sections of a docstring into Markdown."""
    for section in docstring.split("\n\n"):
        title, _, body = section.partition("\n")
        if title == "Args:":
            yield "\n".join(re.sub(r"^([*\w]+):", r"- `\1`:", line) for line in textwrap.dedent(body).splitlines())
        else:
            yield f"```pycon\n{textwrap.dedent(body)}\n```" if title == "Examples:" else section


def _members(kind: type) -> Iterator[tuple[str, str]]:
    """List the methods and properties, but not the one for each table."""
    for key, member in inspect.getmembers(kind, lambda one: inspect.isfunction(one) or isinstance(one, property)):
        if not key.startswith("_") and key not in Reader.names():
            call = "" if isinstance(member, property) else re.sub(r"^\(self(, )?", "(", _signature(member))
            yield f"`{key}{call}`", " ".join(inspect.getdoc(member).split())


def _signature(function: object) -> str:
    signature = inspect.signature(function)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def _options(records: list[tuple[str, str]]) -> str:
    return _table("Option | Meaning", [(f"`{flags}`", re.sub(r"\s+", " ", text)) for flags, text in records])


def _table(heading: str, rows: list[tuple[str, str]]) -> str:
    lines = [" | ".join(cell.replace("|", "\\|") for cell in row) for row in rows]
    return "\n".join([f"| {heading} |", "|---|---|", *(f"| {line} |" for line in lines)])


def pages() -> dict[Path, str]:
    """Give each page as it should be."""
    parts = {Path(__file__).with_name("commands.md"): commands(), Path(__file__).with_name("api.md"): api()}
    return {
        path: path.read_text().partition(MARK)[0] + "\n\n".join([MARK, *paragraphs]) + "\n"
        for path, paragraphs in parts.items()
    }


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text)
