"""What the scripts that repeat a paper's experiments share."""

import argparse
import re
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

import motifdask

JOBS = Path(__file__).parent


def arguments(description: str | None, datasets: int | None = None) -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=lambda text: Path(text).resolve(), help="the folder of benchmark data")
    parser.add_argument("work", type=Path, help="a folder for the datasets and runs; an old one is resumed")
    if datasets:
        parser.add_argument("--datasets", type=int, default=datasets, help="simulated datasets of each kind")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--page", type=Path, default=JOBS.parent / "docs" / "benchmarks.md", help="the page to update")
    return parser.parse_args()


def run_job(name: str, folder: Path, workers: int | None) -> Path:
    """Run a job file of this folder on the datasets in `folder`/data, and give the run."""
    motifdask.run(shutil.copy(JOBS / name, folder), workers=workers)
    if len(failures := motifdask.table(folder / "run", "failures")):
        raise SystemExit(f"{folder}: {len(failures)} dataset(s) failed. The first: {failures['message'][0]}")
    return folder / "run"


def figures(values: Iterable[float | None], digits: int = 2) -> str:
    """Spell several figures for one cell."""
    return " / ".join("-" if value is None else f"{value:.{digits}f}" for value in values)


def markdown(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    """Lay out a table."""
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [header, ["---"] * len(header), *rows])


def print_tables(tables: Mapping[str, str]) -> None:
    """Print each table under its name."""
    for name, table in tables.items():
        print(f"{name}\n\n{table}")


def update_page(page: Path, tables: Mapping[str, str]) -> None:
    """Put each table in place of the one under the comment `<!-- NAME -->` of the page."""
    text = page.read_text()
    for name, table in tables.items():
        text, found = re.subn(rf"(<!-- {name} -->\n)(\|.*\n)*", lambda mark, table=table: mark[1] + table, text)
        if not found:
            raise SystemExit(f"{page} has no place for the table {name}")
    page.write_text(text)
