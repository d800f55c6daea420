"""The job of simulating one procedure, in blocks of replicates that are stored one by one."""

import json
import math
import threading
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import takewhile
from typing import Any, Literal, Self

import numpy as np
from cachetools import LRUCache
from pydantic import Field

from mse_app.compute.job import Job, key_of
from mse_app.compute.own_procedures import load_own_procedures
from mse_app.limits import MAX_REPLICATES
from mse_core.advice.trial import Trial
from mse_core.api import MAX_SEED, check_futures
from mse_core.loop import simulate, with_doubts
from mse_core.messages import InputError, check_range
from mse_core.performance.period import MAX_YEARS
from mse_core.procedure.kinds import means_own
from mse_core.procedure.procedure import Procedure, parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.note import Note
from mse_core.stock.scenario import Scenario

BLOCK = 25
# In seconds. Each task costs about 0.01 more.
_SHORTEST_TASK, _LONGEST_TASK = 0.06, 0.35
# Of one job, before its tasks are made longer
_MOST_TASKS = 60
# Ages times years of data, halfway through the standard job
_USUAL_CELLS = 1500


def _bytes_in(run: Run) -> int:
    return 1000 + sum(array.nbytes for array in run.arrays().values())


# A live chart draws the same kept rules at every step of a slider. One too large is not kept.
# Each scenario's run is kept by itself, so that jobs over other sets of scenarios share it.
_JOINED: LRUCache[object, Run] = LRUCache(200_000_000, _bytes_in)
_JOINED_LOCK = threading.Lock()


def _names_own(procedure: str) -> bool:
    load_own_procedures()
    return means_own(procedure.partition(":")[0].strip())


class ProcedureJob(Job):
    """Work with one procedure, which may be somebody's own code.

    `sent_as_own` is whether it is where the job was made. A worker may read the name otherwise.
    """

    stock: Stock
    procedure: str
    own_code: str = Field(default_factory=load_own_procedures)
    sent_as_own: bool = Field(default_factory=lambda job: _names_own(job.get("procedure", "")))

    @cached_property
    def _procedure(self) -> Procedure:
        if self._is_own and self.own_code != load_own_procedures():
            raise InputError(
                "A worker's own procedures differ from the server's. Give every machine the same "
                "procedures folder, and start them all again."
            )
        return parse_procedure(self.stock, self.procedure)

    @property
    def family(self) -> Hashable:
        return (
            type(self),
            self.stock.simulated_digest,
            self._procedure.kind.name,
            self._procedure.fits_model,
        )

    @property
    def _is_own(self) -> bool:
        return self.sent_as_own or _names_own(self.procedure)


class Simulation(ProcedureJob):
    """Replicates from `first_block` x 25 up to `replicates`. A part is one scenario's block."""

    job: Literal["simulation"] = "simulation"
    scenarios: tuple[Scenario, ...]
    years: int
    seed: int
    replicates: int
    first_block: int = 0
    keep_assessments: bool = False

    def model_post_init(self, _context: object) -> None:
        check_futures(self.replicates, self.seed, MAX_REPLICATES)
        check_range("years", self.years, 1, MAX_YEARS)

    @classmethod
    def of(cls, trial: Trial, replicates: int, seed: int) -> Self:
        """The simulation that a piece of advice asks for."""
        asked = {"stock": trial.stock, "scenarios": trial.scenarios, "procedure": trial.procedure}
        return cls.parse(asked | {"years": trial.years, "replicates": replicates, "seed": seed})

    @property
    def _blocks(self) -> range:
        return range(self.first_block, math.ceil(self.replicates / BLOCK))

    @property
    def _kept(self) -> object:
        """Tells apart what is kept of the same runs."""
        return self.keep_assessments

    @cached_property
    def _keys(self) -> dict[tuple[str, int], str]:
        common = (self.stock.simulated_digest, str(self._procedure), self.years, self.seed)
        code, kept = self._is_own and self.own_code, self._kept
        return {
            (scenario.name, block): key_of(*common, code, kept, scenario.digest, block)
            for scenario in self.scenarios
            for block in self._blocks
        }

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(self._keys.values())

    @property
    def quick(self) -> bool:
        return not self._procedure.fits_model

    @property
    def seconds(self) -> float:
        cells = self.stock.biology.max_age * (len(self.stock.years) + self.years / 2)
        return self.simulated_years * self._procedure.seconds * cells / _USUAL_CELLS

    @property
    def opening(self) -> bool:
        return self.first_block == 0

    @property
    def simulated_years(self) -> int:
        return len(self._keys) * BLOCK * self.years

    def tasks(self, missing: Collection[str]) -> Iterator[Self]:
        def needed(block: int) -> tuple[Scenario, ...]:
            return tuple(s for s in self.scenarios if self._keys[s.name, block] in missing)

        parts = max(self._procedure.batch // BLOCK, 1)
        # A running task cannot make way for a more urgent one, and two halves use two cores.
        each = self.seconds / len(self.keys)
        seconds = min(max(each * len(missing) / 2, _SHORTEST_TASK), _LONGEST_TASK)
        parts = min(parts, max(round(seconds / each), math.ceil(len(missing) / _MOST_TASKS)))
        start = self.first_block
        while start < self._blocks.stop:
            scenarios, stop = needed(start), start + 1
            while (
                stop < self._blocks.stop
                and (stop + 1 - start) * len(scenarios) <= parts
                and needed(stop) == scenarios
            ):
                stop += 1
            for i in range(0, len(scenarios), parts):
                yield self.replace(
                    scenarios=scenarios[i : i + parts], first_block=start, replicates=stop * BLOCK
                )
            start = stop

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        return [part for run in self.simulated(check) for part in _encode(run)]

    def simulated(self, check: Callable[[], None]) -> list[Run]:
        """Its whole blocks, by scenario."""
        runs = simulate(
            self.stock,
            self.scenarios,
            self._procedure,
            replicates=range(self._blocks.start * BLOCK, self._blocks.stop * BLOCK),
            years=self.years,
            seed=self.seed,
            keep_assessments=self.keep_assessments,
            each_year=check,
        )
        return with_doubts(self.stock, self._procedure, runs)

    def runs(self, results: Mapping[str, bytes]) -> dict[str, Run]:
        """By scenario, the first replicates that are ready in all of them. Empty if none is."""

        def is_ready(block: int) -> bool:
            return all(self._keys[s.name, block] in results for s in self.scenarios)

        def joined(name: str) -> Run:
            parts = [self._keys[name, block] for block in ready]
            key = *parts, self.replicates, self.stock.digest
            with _JOINED_LOCK:
                run = _JOINED.get(key)
            if run is None:
                run = Run.join([_decode(results[part]) for part in parts]).with_terms_of(self.stock)
                run = run.select(slice(self.replicates - self.first_block * BLOCK))
                with _JOINED_LOCK, suppress(ValueError):
                    _JOINED[key] = run
            return run

        ready = list(takewhile(is_ready, self._blocks))
        return {s.name: joined(s.name) for s in self.scenarios} if ready else {}


def fresh_seed(seed: int) -> int:
    """Picks futures that a tuning on `seed` has not seen."""
    return (seed + 1) % (MAX_SEED + 1)


def _encode(run: Run) -> list[bytes]:
    """For each block, a line of JSON with the shapes and then the numbers. npz is far slower."""
    arrays, doubts = run.arrays(), [doubt.model_dump() for doubt in run.doubts]
    shapes = {name: (*array.shape[:-1], BLOCK) for name, array in arrays.items()}
    header = json.dumps([run.first_year, run.fleets, shapes, doubts]).encode() + b"\n"
    rows = np.concatenate([a.reshape(-1, run.replicates) for a in arrays.values()], dtype="<f8")
    blocks = (rows[:, first : first + BLOCK] for first in range(0, run.replicates, BLOCK))
    return [header + np.ascontiguousarray(block).data for block in blocks]


def _decode(part: bytes) -> Run:
    offset = part.index(b"\n") + 1
    first_year, fleets, shapes, doubts = json.loads(part[:offset])
    arrays: dict[str, Any] = {}
    for name, shape in shapes.items():
        arrays[name] = np.ndarray(shape, "<f8", part, offset)
        offset += arrays[name].nbytes
    return Run(first_year, tuple(fleets), doubts=tuple(map(Note.parse, doubts)), **arrays)
