"""Runs for the advice: simulations through the queue, and rebuilding analyses as single jobs."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Literal, Self

from pydantic import NonNegativeFloat, PositiveFloat

from mse_app.compute.job import Job, key_of
from mse_app.compute.jobs.simulation import Simulation
from mse_app.limits import MAX_REPLICATES, check_procedure_count
from mse_core.advice.clock import SEARCH_YEARS, Clock
from mse_core.advice.rebuilding import Outlook, Rebuilding
from mse_core.advice.trial import Simulate, Trial, in_this_process
from mse_core.api import check_futures
from mse_core.performance.pooling import EQUALLY
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.management import RebuildingTerms
from mse_core.stock.scenario import Scenario

# A solve takes about this many runs.
_RUNS_IN_A_SOLVE = 8


def through_queue(
    results_of: Callable[[Sequence[Job]], Mapping[str, bytes]], replicates: int, seed: int
) -> Simulate:
    """`results_of` gives all the parts of some jobs, or raises if they are not ready."""

    def simulate(trials: Sequence[Trial]) -> list[Run]:
        check_procedure_count(len(trials))
        jobs = [Simulation.of(trial, replicates, seed) for trial in trials]
        results = results_of(jobs)
        return [Run.join(list(job.runs(results).values())) for job in jobs]

    return simulate


class RebuildingJob(Job):
    """One question. Its runs are long, so only the summary of them is stored.

    The `question` "clock" gives a `Clock`. "outlook" gives the `Outlook` of `procedure` through
    the year `by`, and "until-rebuilt" one that goes on to its Ttarget. "plan" gives that of the
    SPR that rebuilds by then with `probability`. `terms` default to the stock's own.
    """

    job: Literal["rebuilding"] = "rebuilding"
    stock: Stock
    scenarios: tuple[Scenario, ...]
    replicates: int
    seed: int
    terms: RebuildingTerms | None = None
    agreed: tuple[NonNegativeFloat, ...] = ()
    weights: tuple[PositiveFloat, ...] = EQUALLY
    question: Literal["clock", "outlook", "until-rebuilt", "plan"] = "clock"
    procedure: str = ""
    by: int = 0
    probability: float = 0

    def model_post_init(self, _context: object) -> None:
        check_futures(self.replicates, self.seed, MAX_REPLICATES)
        if self.question != "clock":
            self._analysis().check_year(self.by)

    def for_outlook(self, procedure: str, through: int, *, until_rebuilt: bool = False) -> Self:
        question = "until-rebuilt" if until_rebuilt else "outlook"
        return self.replace(question=question, procedure=procedure, by=through, probability=0)

    def for_plan(self, by: int, probability: float) -> Self:
        return self.replace(question="plan", procedure="", by=by, probability=probability)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return (key_of(self.stock.simulated_digest, self.model_dump_json(exclude={"stock"})),)

    @property
    def simulated_years(self) -> int:
        years = max(self.by - self.stock.last_year, SEARCH_YEARS[0])
        runs = _RUNS_IN_A_SOLVE if self.question == "plan" else 1
        return runs * len(self.scenarios) * self.replicates * years

    def compute(self, check: Callable[[], None]) -> list[bytes]:
        analysis = self._analysis(check)
        answers: dict[str, Callable[[], Clock | Outlook]] = {
            "clock": analysis.clock,
            "outlook": lambda: analysis.outlooks([self.procedure], self.by)[0],
            "until-rebuilt": lambda: analysis.until_rebuilt(self.procedure, self.by),
            "plan": lambda: analysis.plan(self.by, self.probability),
        }
        return [answers[self.question]().model_dump_json().encode()]

    def clock(self, results: Mapping[str, bytes]) -> Clock:
        return Clock.model_validate_json(results[self.keys[0]])

    def outlook(self, results: Mapping[str, bytes]) -> Outlook:
        return Outlook.model_validate_json(results[self.keys[0]])

    def _analysis(self, check: Callable[[], None] = lambda: None) -> Rebuilding:
        simulate = in_this_process(self.replicates, self.seed, check)
        terms = self.terms or self.stock.rebuilding
        return Rebuilding(self.stock, self.scenarios, simulate, terms, self.agreed, self.weights)
