"""Two long waits, through a queue with two workers: changing a belief, and tuning a cod rule."""

import time
from collections.abc import Sequence
from contextlib import closing

from mse_app.cli.output import compute
from mse_app.compute.jobs.fitting import Conditioning
from mse_app.compute.jobs.simulation import Simulation, fresh_seed
from mse_app.compute.queue import JobQueue
from mse_app.compute.setup import open_queue
from mse_core import load_stock
from mse_core.assessment.warming import warm
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.tuning import Tuning
from mse_core.procedure.procedure import Procedure, parse_procedure

BELIEFS = {"steepness": (0.3, 0.9), "natural_mortality": (0.06, 0.12), "depletion": (0.08, 0.4)}
FUTURES = 100


def change_beliefs(queue: JobQueue) -> None:
    """From the request to the fitted copy of the first scenario, as on the Scenarios page."""
    stock = load_stock("sablefish-2015")
    for name, values in BELIEFS.items():
        for value in values:
            job = Conditioning(stock=stock, scenario=stock.scenarios[0], changes={name: value})
            began = time.perf_counter()
            job.fitted(compute(queue, [job], quiet=True))
            print(f"sablefish-2015, {name}={value}: {time.perf_counter() - began:.2f} s")


def tune_cod_rule(queue: JobQueue) -> None:
    """The Tune page's search and its check on fresh futures, over both scenarios and 50 years."""
    stock, runs = load_stock("pacific-cod"), []
    names = [scenario.name for scenario in stock.scenarios]
    objective = Objective(statistic="p_cons", threshold=0.9, first=35, last=50)
    asked = {"stock": stock, "scenarios": stock.scenarios, "years": 50, "replicates": FUTURES}

    def evaluate(procedures: Sequence[Procedure], seed: int = 1) -> list[Verdict]:
        jobs = [Simulation.parse(asked | {"procedure": str(p), "seed": seed}) for p in procedures]
        runs.extend(jobs)
        results = compute(queue, jobs, quiet=True)
        return [objective.verdict(objective.score_runs(job.runs(results), names)) for job in jobs]

    tuning, began = (
        Tuning(stock, parse_procedure(stock, "msy"), "removal_rate"),
        time.perf_counter(),
    )
    found = tuning.solve(evaluate)
    assert found is not None
    answered = time.perf_counter() - began
    evaluate([tuning.at(found)], fresh_seed(1))
    print(
        f"pacific-cod, msy at {FUTURES} futures: removal_rate={found} in {answered:.1f} s, "
        f"checked by {time.perf_counter() - began:.1f} s ({len(runs)} runs)"
    )


def main() -> None:
    warm()
    stock = load_stock("sablefish-2006")
    asked = {"stock": stock, "scenarios": stock.scenarios, "years": 5, "seed": 0}
    with closing(open_queue(live=True, jobs=2, cache=False)) as queue:
        # A server's workers have started before anyone asks.
        compute(queue, [Simulation.parse(asked | {"procedure": "production", "replicates": 200})])
        change_beliefs(queue)
        tune_cod_rule(queue)


if __name__ == "__main__":
    main()
