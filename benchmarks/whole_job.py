"""Prints the processor seconds of whole jobs in a fresh process, with the code of this folder.

It also runs on the first release, so it may use only what that had.
"""

import sys
import time
from pathlib import Path

import mse_core
from mse_app.compute.pool import prepare_process
from mse_core.loop import simulate_in_batches
from mse_core.procedure.procedure import parse_procedure

if __name__ == "__main__":
    assert Path(mse_core.__file__).resolve().parent.parent == Path.cwd().resolve()
    prepare_process()
    name, text, replicates, years, jobs = sys.argv[1:]
    stock = mse_core.load_stock(name)
    procedure = parse_procedure(stock, text)
    sizes = {"replicates": int(replicates), "years": int(years)}
    for seed in range(int(jobs)):
        began = time.process_time()
        simulate_in_batches(stock, stock.scenarios, procedure, seed=seed, **sizes)
        print(time.process_time() - began)
