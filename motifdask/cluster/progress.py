"""A progress bar on standard error."""

import contextlib
import logging
import sys
import time
from collections.abc import Callable, Iterator

_log = logging.getLogger("motifdask")
_LINE_EVERY = 15.0


@contextlib.contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[float], None]]:
    """Yield a function that counts finished items, or parts of one. Without a terminal, log a line now and then."""
    if sys.stderr.isatty() and _log.isEnabledFor(logging.INFO):
        from rich import console
        from rich import progress as bars

        columns = [bars.TextColumn(label, markup=False), bars.BarColumn(), bars.TaskProgressColumn()]
        columns += [bars.TimeElapsedColumn()]
        if total > 1:  # The share of one search that is done is a guess, too rough for the time that is left.
            columns += [bars.MofNCompleteColumn(), bars.TimeRemainingColumn(), bars.TextColumn("left")]
        with bars.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
            task = bar.add_task(label, total=total)
            yield lambda count: bar.advance(task, count)
        return
    done, shown = 0.0, time.monotonic()

    def advance(count: float) -> None:
        nonlocal done, shown
        done += count
        if time.monotonic() - shown > _LINE_EVERY:
            counts = f", {int(done):,} of {total:,}" if total > 1 else ""
            _log.info("%s: %d %%%s", label, 100 * done / total, counts)
            shown = time.monotonic()

    yield advance
