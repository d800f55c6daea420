"""The standard job: one procedure, 4 scenarios x 50 replicates x 40 years.

The full assessment of the reference-point rules has as many replicates, on cod and Rock Sole.
"""

import copy
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

import numpy as np
import psutil
from scipy.optimize import minimize

from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.pool import ProcessPool, prepare_process
from mse_app.compute.queue import JobQueue, Order
from mse_app.compute.store import ResultStore
from mse_core import load_stock
from mse_core.assessment.catch_at_age.fit import CatchAgeAssessment
from mse_core.assessment.observations import assumptions_of
from mse_core.assessment.statistical_catch_at_age.fit import ScaAssessment
from mse_core.assessment.surplus_production.fit import ProductionAssessment
from mse_core.procedure.procedure import parse_procedure
from tests.support import plain_production
from tests.support.recording import simulate_watched

STOCK = load_stock("sablefish-2006")
STANDARD: dict[str, Any] = {"replicates": range(50), "years": 40, "seed": 1}
SAMPLE = (0, 67, 133, 199)
# One at a time, a full assessment takes seconds, so only some years get a baseline.
FULL_BASELINE_EVERY = 6
REPEATS = 3

Problem = tuple[Callable[[Any], tuple[float, Any]], Any]


def single_problems(estimator: Any, observations: Any) -> Iterator[Problem]:
    """For a few replicates: the estimator's own objective and gradient, and its warm start."""
    if isinstance(estimator, ProductionAssessment):
        data = estimator.data(observations)
        start = estimator.start(data)

        def single(column: Any) -> Any:
            one = plain_production.select(data, column)
            return lambda x: plain_production.objective(one, x)
    else:
        objective = estimator.objective(observations)
        start, single = estimator.start(objective), objective.select

    for column in SAMPLE:

        def scalar(x: Any, batch: Any = single(np.array([column]))) -> tuple[float, Any]:  # noqa: B008
            value, gradient = batch(x[:, np.newaxis])
            return (value[0], gradient[:, 0]) if np.isfinite(value[0]) else (1e6, np.zeros_like(x))

        yield scalar, start[:, column]


def time_baseline(function: Any, start: Any, times: list[float], evaluations: list[int]) -> None:
    began = time.process_time()
    evaluations.append(minimize(function, start, jac=True, method="L-BFGS-B").nfev)
    times.append(time.process_time() - began)


@np.errstate(all="ignore")
def compare_with_baseline(kind: str) -> None:
    procedure = parse_procedure(STOCK, kind)
    ours: list[float] = []
    baseline: list[float] = []
    evaluations: list[int] = []

    def timed(estimator: Any, observations: Any) -> Any:
        began = time.process_time()
        estimate = estimator(observations)
        ours[-1] += time.process_time() - began
        return estimate

    def one_at_a_time(estimator: Any, observations: Any) -> Any:
        for function, start in single_problems(copy.copy(estimator), observations):
            time_baseline(function, start, baseline, evaluations)
        return estimator(observations)

    simulate_watched(STOCK, STOCK.scenarios, procedure, one_at_a_time, **STANDARD)
    slow = statistics.mean(baseline)
    print(
        f"{kind}: baseline {1000 * slow:.1f} ms per fit, without its variance "
        f"({len(baseline)} fits of {statistics.mean(evaluations):.0f} gradients)"
    )
    # The queue runs the standard job as two batches of 100, and larger jobs in batches of 200.
    for batches in ([range(50)], [range(25), range(25, 50)]):
        ours.clear()
        for _ in range(REPEATS):
            ours.append(0)
            for batch in batches:
                settings = STANDARD | {"replicates": batch}
                simulate_watched(STOCK, STOCK.scenarios, procedure, timed, **settings)
        each = statistics.median(ours) / 8000
        print(
            f"    in batches of {200 // len(batches)}: {1000 * each:.3f} ms per fit with its "
            f"variance, {slow / each:.0f} times faster"
        )


def compare_with_tight_fit(kind: str) -> None:
    procedure, known = parse_procedure(STOCK, kind), assumptions_of(STOCK)
    values, errors = procedure.values, []
    tight: Any = CatchAgeAssessment(known, tightening=1e5)
    if kind == "production":
        tight = ProductionAssessment(known, values["u_ref"], values["rho"], tightening=1e5)

    def both(estimator: Any, observations: Any) -> Any:
        estimate, exact = estimator(observations), tight(observations)
        assert estimate.converged.all() and exact.converged.all()
        ours, best = (procedure.kind.rule.advise(values, e, e.biomass) for e in (estimate, exact))
        errors.append(np.abs(ours - best) / np.maximum(best, 1e-9))
        return estimate

    simulate_watched(STOCK, STOCK.scenarios, procedure, both, **STANDARD)
    print(f"{kind}: next year's limit is within {np.max(errors):.4%} of a tight fit, in all 8,000")


@np.errstate(all="ignore")
def compare_full_assessment(name: str) -> None:
    """The MSY rule fishes hardest, which makes its fits the slowest."""
    stock = load_stock(name)
    procedure, known = parse_procedure(stock, "msy"), assumptions_of(stock)
    batched, tight = ScaAssessment(known), ScaAssessment(known, tightening=100)
    ours: list[float] = []
    baseline: list[float] = []
    evaluations: list[int] = []
    limits = []

    def watch(_estimator: Any, observations: Any) -> Any:
        if len(ours) % FULL_BASELINE_EVERY == 0:
            for function, start in single_problems(batched, observations):
                time_baseline(function, start, baseline, evaluations)
        began = time.process_time()
        estimate = procedure.kind.rule.with_control_points(procedure.values, batched(observations))
        ours.append((time.process_time() - began) / observations.replicates)
        exact = procedure.kind.rule.with_control_points(procedure.values, tight(observations))
        assert estimate.converged.all() and exact.converged.all()
        limits.append(
            [procedure.kind.rule.advise(procedure.values, e, e.biomass) for e in (estimate, exact)]
        )
        return estimate

    settings = {"replicates": range(100), "years": 50, "seed": 1}
    simulate_watched(stock, stock.scenarios, procedure, watch, **settings)
    slow, each = statistics.mean(baseline), statistics.mean(ours)
    found, best = np.swapaxes(limits, 0, 1)
    error = np.max(np.abs(found - best) / np.maximum(best, 1e-9))
    print(
        f"full assessment, {name}: baseline {1000 * slow:.0f} ms per fit "
        f"({len(baseline)} fits of {statistics.mean(evaluations):.0f} gradients)\n"
        f"    in batches of 200: {1000 * each:.2f} ms per fit with its control points, "
        f"{slow / each:.0f} times faster\n"
        f"    next year's limit is within {error:.4%} of a tight fit, in all {best.size:,}"
    )


def seconds(queue: JobQueue, kind: str, replicates: int, seed: int) -> float:
    job = Simulation(
        stock=STOCK,
        scenarios=STOCK.scenarios,
        procedure=kind,
        years=40,
        seed=seed,
        replicates=replicates,
    )
    order, began = Order("benchmark"), time.perf_counter()
    queue.add(order, [job])
    queue.wait(order, 600)
    assert not order.waiting
    return time.perf_counter() - began


def scaling() -> None:
    # Each worker imports this file, and would carry the test libraries in its memory.
    from tests.support.processes import pool_workers

    standard = {}
    for cores in (1, 2):
        with closing(JobQueue(ResultStore(None, 0), ProcessPool(cores, spare=0))) as queue:
            seconds(queue, "catch-age", 50, seed=0)
            for kind in ("index", "production", "catch-age"):
                times = [seconds(queue, kind, 50, seed) for seed in range(1, 6)]
                standard[kind, cores] = small = statistics.median(times)
                print(f"{kind}, {cores} process(es): standard job {small:.3f} s")
                if cores == 1:
                    large = seconds(queue, kind, 500, seed=9)
                    print(f"    500 replicates {large:.2f} s: {large / small:.1f} times")
            workers = pool_workers(psutil.Process().children())
            print(f"    largest worker: {max(map(peak_megabytes, workers)):.0f} MB")
    print(
        f"catch-age on two cores: {standard['catch-age', 1] / standard['catch-age', 2]:.2f} times"
    )


def peak_megabytes(process: psutil.Process) -> float:
    try:
        with open(f"/proc/{process.pid}/status") as status:  # noqa: PTH123
            return next(int(line.split()[1]) for line in status if "VmHWM" in line) / 1000
    except OSError:
        return process.memory_info().rss / 1e6


if __name__ == "__main__":
    prepare_process()
    for model in ("production", "catch-age"):
        compare_with_baseline(model)
        compare_with_tight_fit(model)
    for species in ("pacific-cod", "rock-sole"):
        compare_full_assessment(species)
    scaling()
