"""Tables on standard output, and progress on standard error."""

import csv
import sys
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from mse_app.compute.job import Job
from mse_app.compute.queue import JobQueue, Order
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


def compute(queue: JobQueue, jobs: Sequence[Job], *, quiet: bool = False) -> dict[str, bytes]:
    """Wait for jobs, showing progress. If `quiet`, only a terminal is shown it."""
    order = Order("command line")
    try:
        queue.add(order, jobs)
        console, tenths, hindered = Console(stderr=True), 0, False
        with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
            task = bar.add_task("Computing")
            while not order.settled:
                queue.wait(order, 0.5, any_news=True)
                if (hindrance := queue.hindrance(order)) and not hindered:
                    note(f"Waiting: {hindrance}")
                hindered = hindrance is not None
                done, total = order.progress
                bar.update(task, completed=done, total=total)
                if not (quiet or console.is_terminal) and 10 * done // total > tenths:
                    tenths = 10 * done // total
                    note(f"Computed {100 * done // total}%")
    finally:
        queue.release(order)
    if order.error:
        raise order.error
    return order.results


def _cell(value: object, digits: int) -> str:
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)
