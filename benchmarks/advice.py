"""A rebuilding solve and a decision table, with 1,000 replicates, in one process."""

import statistics
import time
from collections.abc import Callable, Sequence

from mse_app.compute.pool import prepare_process
from mse_core import Run, load_stock
from mse_core.advice.decision import decision_table, usual_catches
from mse_core.advice.delay import ladder
from mse_core.advice.rebuilding import Rebuilding
from mse_core.advice.trial import Simulate, Trial, in_this_process

REPLICATES = 1000
REPEATS = 3


def report(label: str, work: Callable[[Simulate], object]) -> None:
    """Each repeat has its own seed. The first also pays for the reference points."""
    seconds, asked = [], []
    for seed in range(REPEATS):

        def simulate(trials: Sequence[Trial], seed: int = seed) -> Sequence[Run]:
            asked.extend(trials)
            return in_this_process(REPLICATES, seed)(trials)

        began = time.process_time()
        work(simulate)
        seconds.append(time.process_time() - began)
    print(
        f"{label}: {statistics.median(seconds):.2f} s of one core "
        f"({seconds[0]:.2f} s the first time), {len(asked) / REPEATS:.1f} runs"
    )


def main() -> None:
    prepare_process()
    us, canada = load_stock("pop-us-2005"), load_stock("pop-3cd-2012")

    def analysis(simulate: Simulate) -> Rebuilding:
        return Rebuilding(us, us.scenarios, simulate, us.rebuilding)

    report("solve for 70% by 2042", lambda s: analysis(s).solve(2042, 0.7))
    report("solve for 50% by 2026", lambda s: analysis(s).solve(2026, 0.5))
    report("Tmin and Tmax", lambda s: analysis(s).clock())
    report("one strategy to 2056", lambda s: analysis(s).outlooks(["forty-ten"], 2056))
    report("every year of delay", lambda s: analysis(s).outlooks(ladder(us.rebuilding), 2056))
    report(
        "decision table, 11 catches x 11 years",
        lambda s: decision_table(canada, canada.scenarios, s, usual_catches(canada)),
    )


if __name__ == "__main__":
    main()
