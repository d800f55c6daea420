"""Tables on standard output, and progress on standard error."""

import csv
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager

from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from mse_app.compute.job import Job
from mse_app.compute.order import Order
from mse_app.compute.queue import JobQueue
from mse_app.compute.setup import open_queue
from mse_core.stock.note import Note


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """CSV for a file or a pipe, and aligned columns for a person."""
    if not sys.stdout.isatty():
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([_cell(value, 7) for value in row] for row in rows)
        return
    table = Table(*columns, box=None)
    for column in table.columns:
        column.overflow = "fold"
    for row in rows:
        table.add_row(*(Text(_cell(value, 6)) for value in row))
    Console().print(table)


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def tell(notes: Iterable[Note]) -> None:
    """Warnings come last, where they stay on the screen."""
    for one in sorted(notes, key=lambda one: one.warning):
        note(f"Warning: {one.text()}" if one.warning else one.text())


@contextmanager
def progress(label: str, *, quiet: bool = False) -> Iterator[Callable[[float], None]]:
    """Takes the share done. A terminal gets a bar, and a log a line for each tenth."""
    console, told = Console(stderr=True), -1
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=1)

        def show(share: float) -> None:
            nonlocal told
            bar.update(task, completed=share)
            if not (quiet or console.is_terminal) and int(10 * share) > told:
                told = int(10 * share)
                note(f"{label}: {100 * share:.0f}%")

        yield show


def command_queue(jobs: int | None, no_cache: bool) -> AbstractContextManager[JobQueue]:
    """The queue that `--jobs` and `--no-cache` ask for, to be used in a `with`."""
    return closing(open_queue(live=False, jobs=jobs, cache=not no_cache))


def compute(
    queue: JobQueue, jobs: Sequence[Job], *, quiet: bool = False, label: str = "Computed"
) -> dict[str, bytes]:
    """Wait for jobs, showing progress. If `quiet`, only a terminal is shown it."""
    order = Order("command line")
    try:
        queue.add(order, jobs)
        hindered = False
        with progress(label, quiet=quiet) as show:
            while not order.settled:
                queue.wait(order, 0.5, any_news=True)
                if (hindrance := queue.hindrance(order)) and not hindered:
                    note(f"Waiting: {hindrance}")
                hindered = hindrance is not None
                done, total = order.progress
                if done:
                    show(done / total)
    finally:
        queue.release(order)
    if order.error:
        raise order.error
    return order.results


def _cell(value: object, digits: int) -> str:
    if value is None:
        return "nan"
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)
