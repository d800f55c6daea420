"""What the commands that simulate procedures in scenarios share."""

from collections.abc import Callable, Mapping, Sequence

from mse_app.cli.output import compute, note
from mse_app.cli.release_readings import note_both_readings
from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.queue import JobQueue
from mse_app.limits import check_procedure_count
from mse_app.money_words import whose_prices
from mse_app.tables.prices import discount_text
from mse_core.messages import InputError
from mse_core.performance.period import Period
from mse_core.procedure.limits import Reason
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


def simulations(
    stock: Stock,
    scenarios: Sequence[Scenario],
    procedures: Sequence[str] | None,
    periods: Mapping[str, Period],
    **futures: int,
) -> dict[str, Simulation]:
    """By each procedure's text: the stock's own, if none is given. They reach every period."""
    years = max(period.last for period in periods.values())
    common = {"stock": stock, "scenarios": scenarios, "years": years, **futures}
    work = {t: Simulation.parse(common | {"procedure": t}) for t in procedures or stock.procedures}
    if not work:
        raise InputError("Name at least one procedure.")
    check_procedure_count(len(work))
    return work


def computed_runs(
    queue: JobQueue,
    work: Mapping[str, Simulation],
    readings_in: Period | None,
    written: Callable[[str], str] = str,
) -> dict[tuple[str, str], Run]:
    """By scenario and procedure. It tells of failed assessments, and of whose prices there are.

    `readings_in` asks what levers gain in that period, over all the scenarios equally. `written`
    gives the text for a scenario's name in a note.
    """
    results, first = compute(queue, list(work.values())), next(iter(work.values()))
    if readings_in:
        note_both_readings(queue, work, results, readings_in)
    found = {text: job.runs(results) for text, job in work.items()}
    runs = {(one.name, text): found[text][one.name] for one in first.scenarios for text in work}
    for (name, text), run in runs.items():
        if failed := int((run.reason == Reason.FAILED_FIT).sum()):
            note(f"{written(name)}, {text}: {failed} of {run.reason.size} assessments failed.")
    note_prices(first.stock)
    return runs


def note_prices(stock: Stock) -> None:
    """Whose they are, and the discount rate where there is a profit to discount."""
    if fleets := stock.economics.fleets.values():
        note(whose_prices(stock))
        if any(fleet.cost_share is not None for fleet in fleets):
            note(discount_text(stock))
