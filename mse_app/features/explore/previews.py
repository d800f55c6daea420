"""Something to look at while full assessments run: the same rules with their shortcut."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from mse_app.compute.jobs.simulation import BLOCK
from mse_app.figures.parts.results import Entry, Results
from mse_app.rule_words import procedure_name
from mse_app.ui.results import PendingError, Simulator
from mse_core.messages import InputError
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock


def with_previews(simulator: Simulator, entries: Sequence[Entry], exact: Entry) -> Results:
    """Runs as far as they are ready. A preview, named as one, stands in for any with none yet.

    The `exact` rule, which a chart is about, has no stand-in.
    """
    results = simulator.partial(entries)
    stand_ins = [
        preview_of(results.stock, entry)
        for entry in entries
        if not results.runs[entry.id] and has_preview(entry.procedure) and entry is not exact
    ]
    if stand_ins:
        # A request that is just within the size limit must not fail for its previews.
        with suppress(InputError):
            quick = simulator.partial(stand_ins, replicates=min(simulator.futures.count, BLOCK))
            ready = {entry.id: entry for entry in stand_ins if quick.runs[entry.id]}
            results = replace(
                results,
                entries=tuple(ready.get(entry.id, entry) for entry in entries),
                runs=results.runs | quick.runs,
                previews=len(stand_ins) if ready else 0,
            )
    if not any(results.runs.values()):
        raise PendingError
    return results


def has_preview(procedure: Procedure) -> bool:
    return procedure.fits_model and procedure.kind.indicator.from_truth is not None


def preview_of(stock: Stock, entry: Entry) -> Entry:
    procedure = entry.procedure.replace(assessment="shortcut")
    name = procedure_name(stock, procedure, entry.name)
    return replace(entry, procedure=procedure, name=name)
