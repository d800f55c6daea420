"""Times each rule that fits nothing beside `index`: four scenarios, 100 futures and 40 years."""

import statistics
import time

from mse_app.compute.pool import prepare_process
from mse_core import load_stock
from mse_core.loop import simulate
from mse_core.procedure.kinds import BUILT_IN
from mse_core.procedure.procedure import parse_procedure

PRESETS = [n for n, kind in BUILT_IN.items() if kind.is_preset and not kind.indicator.fits_model]
ROUNDS = 15


def main() -> None:
    """The rules take turns, so that a busy spell on the machine falls on all alike."""
    stock = load_stock("sablefish-2006")
    texts = ["index", *PRESETS, "ratio+steps+multiplier", "length+gain+effort"]
    seconds: dict[str, list[float]] = {text: [] for text in texts}
    for _ in range(ROUNDS):
        for text, times in seconds.items():
            procedure, began = parse_procedure(stock, text), time.process_time()
            simulate(stock, stock.scenarios, procedure, replicates=range(100), years=40, seed=1)
            times.append(time.process_time() - began)
    usual = statistics.median(seconds["index"])
    for text, times in seconds.items():
        took = statistics.median(times)
        print(f"{text}: {1000 * took:.1f} ms, {took / usual:.2f} times index")


if __name__ == "__main__":
    prepare_process()
    main()
