"""Time the report by the size of the run, and `--help`: python -m tests.benchmarks.report [DATASETS]...

A sweep is one simulated and evaluated dataset under many names. Opening needs Chromium on PATH.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import motifdask
from motifdask.cli.main import cli
from tests.reports.large import repeated


def seconds(function, *arguments, repeats=3):
    """Give the shortest of a few times."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)


def main(sizes):
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder, browser = Path(name), playwright.chromium.launch(executable_path=shutil.which("chromium"))
        motifdask.simulate(folder / "data", datasets=1, margin=4)
        motifdask.discover(folder / "data/datasets.tsv", folder / "one")
        motifdask.evaluate(folder / "one", folder / "data/truth.tsv")
        print("| datasets | writing (s) | size (MB) | opening (s) |\n|---:|---:|---:|---:|")
        runs = {f"{size:,}": repeated(folder / "one", folder / str(size), size) for size in sizes}
        motifdask.simulate(folder / "kinds", datasets=40, margin=1)
        motifdask.discover(folder / "kinds/datasets.tsv", folder / "forty")
        motifdask.families(folder / "forty")
        runs["5,000 with a heat map of 40 families"] = repeated(folder / "forty", folder / "mapped", 125)
        for size, run in runs.items():
            page = run.with_suffix(".html")
            writing = seconds(motifdask.report, run, page)
            opening = min(seconds(browser.new_page().goto, page.as_uri(), repeats=1) for _ in range(2))
            print(f"| {size} | {writing:.2f} | {page.stat().st_size / 1e6:.1f} | {opening:.2f} |")
    calls = [[sys.executable, "-m", "motifdask", name, "--help"] for name in cli.list_commands(None)]
    print(f"\nThe slowest `--help`: {max(seconds(subprocess.check_output, call) for call in calls):.2f} s")


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [1, 40, 5000, 50_000])
