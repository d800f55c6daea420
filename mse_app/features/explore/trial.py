"""The rule on the sliders, with what a live chart draws round it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np
from pydantic import TypeAdapter
from werkzeug.utils import cached_property

from mse_app.features.explore.draft import DraftProcedure
from mse_app.features.explore.outcomes import Pinned
from mse_app.features.explore.previews import has_preview
from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.parts.style import GHOST
from mse_app.i18n import _
from mse_app.ui.memory import Memory
from mse_app.ui.results import PendingError, Simulator
from mse_app.ui.selection import Futures, Scenarios
from mse_app.ui.slots import Provided
from mse_core.api import DEFAULT_REPLICATES
from mse_core.messages import InputError
from mse_core.parameter import Parameter
from mse_core.performance.tuning import tunable
from mse_core.procedure.procedure import (
    Procedure,
    make_procedure,
    parse_procedure,
    slider_range,
    varied,
)
from mse_core.run import Run
from mse_core.stock.description import Stock

_STATES = TypeAdapter(tuple[str, str])
_REACH_STEPS = 7
# Of the slider's length
_NUDGE = 0.1
# Onwards, as the slider last moved, and back
_LIKELY_STEPS = (1, -1, 2, 3, -2, 4)
_AHEAD_SECONDS = 6
# Of the best catch along a slider, in the projection's last years
_RUINOUS = 1 / 3
_LAST_YEARS = 10


class Reach(NamedTuple):
    """A kind that fits a model would take too long, so its rules here are not `real` ones."""

    results: Results
    real: bool

    @property
    def ruinous(self) -> set[str]:
        """The ids of those that end with little catch in some scenario, by greed or by caution."""
        runs = self.results.runs
        catches = np.array(
            [[np.median(run.catch[-_LAST_YEARS:]) for run in own.values()] for own in runs.values()]
        )
        return set(compress(runs, (catches < _RUINOUS * catches.max(axis=0)).any(axis=1)))


class Trial(Provided):
    stock: Stock
    draft: DraftProcedure
    pinned: Pinned
    scenarios: Scenarios
    futures: Futures
    memory: Memory
    simulator: Simulator

    @cached_property
    def entry(self) -> Entry:
        return replace(self.draft.entry, name=_("Your rule"))

    @property
    def conditions(self) -> object:
        """All but the rule that decides its results. What was seen under others is forgotten."""
        scenarios = [scenario.digest for scenario in self.scenarios.in_use]
        return scenarios, self.scenarios.pool.weights, self.futures.count, self.futures.seed

    @property
    def unmoved(self) -> bool:
        """Whether the sliders are at the pinned rule, or there is none to have moved from."""
        pinned = self.pinned.entry
        return pinned is None or pinned.procedure == self.draft.procedure

    @property
    def main(self) -> Parameter | None:
        return _main(self.draft.procedure)

    def results(self, *, ghost: bool = False) -> Results:
        """The rule's, once it has some. Then come those of its `ghost`, and of the pinned rule."""
        if not self.simulator.partial([self.entry]).ready:
            raise PendingError
        pinned, before = None if self.unmoved else self.pinned.entry, self._ghost if ghost else None
        if pinned and before and before.procedure == pinned.procedure:
            before = replace(before, name=_("Before: {name}", name=pinned.name))
            pinned = None
        return self.simulator.partial([entry for entry in (self.entry, before, pinned) if entry])

    def note_state(self) -> None:
        """A drag counts as one move, so that the ghost stays where it began."""
        rested, before = self._states
        now = str(self.draft.procedure)
        if now != rested and not self.memory.held:
            self.memory.keep("states", self.conditions, [now, rested])
        elif rested:
            self.memory.keep("states", self.conditions, [rested, before])

    def foresee(self) -> None:
        """The next steps of the slider that moved last, or else of the main one."""
        procedure, ghost = self.draft.procedure, self._ghost
        now = procedure.values
        before = ghost.procedure.values if ghost and ghost.procedure.kind == procedure.kind else now
        sliders = [p for p in tunable(procedure) if now[p.name] is not None]
        moved = [p for p in sliders if before[p.name] not in (None, now[p.name])]
        if slider := next(iter(moved), self.main):
            way = -1 if moved and now[slider.name] < before[slider.name] else 1
            self.simulator.foresee(_steps(self.stock, procedure, slider, way), _AHEAD_SECONDS)

    def nudged(self) -> Results | None:
        """Until the sliders move, the rule with its main slider a little higher."""
        procedure, main = self.draft.procedure, self.main
        if not (main and self.unmoved) or self.memory.held or procedure.kind.own:
            return None
        low, high, step = slider_range(self.stock, main)
        value = procedure.values[main.name] + step * max(round(_NUDGE * (high - low) / step), 1)
        with suppress(InputError):
            higher = procedure.replace(**{main.name: value})
            results = self.simulator.aside([replace(self.entry, id="nudged", procedure=higher)])
            return results if results.complete else None
        return None

    def reach(self) -> Reach | None:
        """Rules along the main slider, from the kind's usual settings."""
        # Somebody's own code may be slow, or fail at the end of its slider.
        if self.draft.kind.own:
            return None
        with suppress(InputError):
            rules, real = _along_main_slider(self.stock, self.draft.kind.name)
            entries = [replace(self.entry, id=str(rule), procedure=rule) for rule in rules]
            futures = min(self.futures.count, DEFAULT_REPLICATES)
            found = self.simulator.aside(entries, replicates=futures) if entries else None
            # To hold a closed fishery too, the axes would squeeze all real rules into a corner.
            if found and (fishing := [e for e in entries if not _closes(found.runs[e.id])]):
                runs = {entry.id: found.runs[entry.id] for entry in fishing}
                return Reach(replace(found, entries=tuple(fishing), runs=runs), real)
        return None

    @property
    def _states(self) -> tuple[str, str]:
        return self.memory.recall("states", self.conditions, _STATES) or ("", "")

    @property
    def _ghost(self) -> Entry | None:
        rested, before = self._states
        with suppress(InputError):
            text = before if rested == str(self.draft.procedure) else rested
            return Entry("ghost", _("Before"), parse_procedure(self.stock, text), GHOST)
        return None


def _steps(stock: Stock, procedure: Procedure, slider: Parameter, way: int) -> Iterator[Procedure]:
    low, high, step = slider_range(stock, slider)
    for count in _LIKELY_STEPS:
        if low <= (value := round(procedure.values[slider.name] + way * count * step, 12)) <= high:
            with suppress(InputError):
                yield varied(stock, procedure, {slider.name: value})


@lru_cache(maxsize=200)
def _along_main_slider(stock: Stock, kind: str) -> tuple[Sequence[Procedure], bool]:
    """The rules of a `Reach`, and whether they are real."""
    quick = usual = make_procedure(stock, kind, {})
    if (main := _main(usual)) is None:
        return (), False
    if has_preview(usual):
        quick = usual.replace(assessment="shortcut")
    elif usual.fits_model:
        if main.name != "u_ref":
            return (), False
        quick = make_procedure(stock, "perfect", {})
    low, high, step = slider_range(stock, main)
    count = _REACH_STEPS if quick is usual else 4
    values = low + step * np.linspace(0, (high - low) / step, count).round()
    return list(dict.fromkeys(quick.replace(**{main.name: v}) for v in values)), quick is usual


def _closes(runs: Mapping[str, Run]) -> bool:
    return bool(runs) and all((run.limit[-1] <= run.closure_limit).all() for run in runs.values())


def _main(procedure: Procedure) -> Parameter | None:
    """A kind's first parameter, if it is a number that is switched on."""
    first = procedure.kind.parameters[:1]
    return next(
        (p for p in first if p in tunable(procedure) and procedure.values[p.name] is not None), None
    )
