"""Results of every built-in stock under every kind of procedure, to hold later code to.

Run as a script, it records them again. Do that only when a result is meant to change.
"""

import json
import warnings
from pathlib import Path

import mse_core
from mse_core.procedure.kinds import BUILT_IN
from mse_core.procedure.procedure import parse_procedure

RECORD = Path(__file__).with_name("results.json")
# These data do not bound the model's K, so the processor's rounding decides where some fits end.
UNREPEATABLE = {("pacific-cod", "production"), ("pacific-cod", "iccat-albacore")}


def procedures(stock):
    """Each kind that the stock allows, both ways if it has two, and whether it fits a model."""
    found = {}
    for kind in sorted(BUILT_IN):
        for text in (f"{kind}:assessment=full", f"{kind}:assessment=shortcut", kind):
            try:
                procedure = parse_procedure(stock, text)
            except mse_core.InputError:
                continue
            if (stock.name, text) not in UNREPEATABLE:
                found.setdefault(procedure, text)
    return {text: procedure.fits_model for procedure, text in found.items()}


def figures(stock, procedure):
    """For two futures of each scenario: the first limit, six years' catch, and the last biomass."""
    with warnings.catch_warnings(action="ignore", category=mse_core.AdviceWarning):
        runs = mse_core.evaluate(stock, procedure, replicates=2, years=6).runs.values()
    series = [(run.limit[0], run.catch.sum(axis=0), run.spawning_biomass[-1]) for run in runs]
    return [float(f"{value:.10g}") for arrays in series for array in arrays for value in array]


if __name__ == "__main__":
    lines = [
        f'"{name} {text}": {json.dumps(figures(name, text))}'
        for name in mse_core.builtin_stocks()
        for text in procedures(mse_core.load_stock(name))
    ]
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
