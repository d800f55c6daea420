"""The standard job: one procedure, 4 scenarios x 50 replicates x 40 years.

The full assessment of the reference-point rules has as many replicates, on cod and Rock Sole.
Name parts to run only those: `python -m benchmarks.engine compiling release`.
"""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import time
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import psutil

from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.order import Order
from mse_app.compute.pool import ProcessPool, prepare_process
from mse_app.compute.queue import JobQueue
from mse_app.compute.store import ResultStore
from mse_core import load_stock
from mse_core.assessment.catch_at_age.fit import CatchAgeAssessment
from mse_core.assessment.observations import assumptions_of
from mse_core.assessment.statistical_catch_at_age.fit import ScaAssessment
from mse_core.assessment.surplus_production.fit import ProductionAssessment
from mse_core.assessment.warming import warm
from mse_core.loop import simulate
from mse_core.procedure.procedure import parse_procedure
from tests.support.recording import simulate_watched

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "fa198c0"
STOCK = load_stock("sablefish-2006")
TIME_WARMING = """
import time
from mse_core.assessment.warming import warm
began = time.process_time()
warm()
print(time.process_time() - began)
"""


class Case(NamedTuple):
    """`jobs` is how many to time in each process."""

    stock: str
    procedure: str
    replicates: int
    years: int
    jobs: int

    def __str__(self) -> str:
        return f"{self.stock}, {self.procedure}"


# Of the full assessment's rules, MSY fishes hardest, which makes its fits the slowest.
CASES = (
    Case("sablefish-2006", "production", 50, 40, jobs=6),
    Case("sablefish-2006", "catch-age", 50, 40, jobs=6),
    Case("rock-sole", "msy", 100, 50, jobs=2),
    Case("pacific-cod", "msy", 100, 50, jobs=2),
)


def timings(folder: Path, *arguments: object, **variables: str) -> list[float]:
    """What a fresh Python prints, with the code in `folder`."""
    environment = os.environ | {"PYTHONPATH": str(folder)} | variables
    command = [sys.executable, *map(str, arguments)]
    return [*map(float, subprocess.check_output(command, cwd=folder, env=environment).split())]


def compiling() -> None:
    with TemporaryDirectory() as cache:
        [cold], [stored] = (timings(ROOT, "-c", TIME_WARMING, NUMBA_CACHE_DIR=cache) for _ in "12")
    print(f"all kernels: {cold:.1f} s to compile, {stored:.2f} s to import numba and load them")


def release() -> None:
    """A process's first job also loads the kernels, and fits the real data and the pilots."""
    try:
        command = ["git", "archive", RELEASE]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(f"No comparison with the release: git cannot give commit {RELEASE} here.")
        return
    warm()
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        for case in CASES:
            script = ROOT / "benchmarks" / "whole_job.py"
            old, new = (timings(code, script, *case) for code in (Path(folder), ROOT))
            before, now = statistics.median(old[1:]), statistics.median(new[1:])
            print(
                f"{case}: whole job {now:.3f} s, against {before:.3f} s at {RELEASE}: "
                f"{before / now:.1f} times faster\n"
                f"    a process's first job {new[0]:.2f} s, against {old[0]:.2f} s"
            )


def batches() -> None:
    """The queue splits a job into tasks, so small ones should cost little more for each future."""
    for case in CASES:
        stock = load_stock(case.stock)
        procedure, each = parse_procedure(stock, case.procedure), {}
        run = partial(simulate, stock, stock.scenarios, procedure, years=case.years, seed=1)
        run(replicates=range(1))
        for width in (24, 48, 96, 200):
            began = time.process_time()
            run(replicates=range(width // len(stock.scenarios)))
            each[width] = 1000 * (time.process_time() - began) / width
        costs = ", ".join(f"{cost:.2f} ms in batches of {width}" for width, cost in each.items())
        print(f"{case}: a future takes {costs}")


def tight_fits() -> None:
    for case in CASES:
        errors = errors_of_limits(case)
        print(
            f"{case}: the limit is within {errors.max():.4%} of a tight fit, in all {errors.size:,}"
        )


def errors_of_limits(case: Case) -> Any:
    stock = load_stock(case.stock)
    procedure, known = parse_procedure(stock, case.procedure), assumptions_of(stock)
    values, rule, errors = procedure.values, procedure.kind.rule, []
    if case.procedure == "production":
        tight: Any = ProductionAssessment(known, values["u_ref"], values["rho"], tightening=1e5)
    elif case.procedure == "catch-age":
        tight = CatchAgeAssessment(known, tightening=1e4)
    else:
        tight = ScaAssessment(known, tightening=100)

    def limit(estimate: Any) -> Any:
        assert estimate.converged.all()
        return rule.advise(values, rule.reading(values, estimate), estimate.biomass)

    def both(estimator: Any, observations: Any) -> Any:
        estimate, best = estimator(observations), limit(tight(observations))
        errors.append(np.abs(limit(estimate) - best) / np.maximum(best, 1e-9))
        return estimate

    settings = {"replicates": range(case.replicates), "years": case.years, "seed": 1}
    simulate_watched(stock, stock.scenarios, procedure, both, **settings)
    return np.array(errors)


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
    parts = {part.__name__: part for part in (compiling, release, batches, tight_fits, scaling)}
    for name in sys.argv[1:] or parts:
        parts[name]()
