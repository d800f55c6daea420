"""How the time of an import grows with the years of its history."""

import time

import numpy as np

from mse_app.compute.pool import prepare_process
from mse_core.formats.files import read_files
from mse_core.importing.build import StockRequest, build_stock

INDICES = 20
LAST_YEAR = 2020


def table(years: int) -> bytes:
    """A Schaefer stock that is fished down and then partly rebuilt, with noisy indices."""
    random, biomass = np.random.default_rng(1), 1000.0
    lines = [",".join(["year", "catch", *(f"cpue{n}" for n in range(INDICES))])]
    rates = np.interp(np.linspace(0, 1, years), [0, 0.6, 1], [0.02, 0.22, 0.1])
    for year, rate in enumerate(rates, LAST_YEAR - years + 1):
        values = [rate * biomass, *biomass / 100 * random.lognormal(0, 0.2, INDICES)]
        lines.append(",".join([str(year), *(f"{value:.4g}" for value in values)]))
        biomass += 0.3 * biomass * (1 - biomass / 1000) - rate * biomass
    return "\n".join(lines).encode()


def main() -> None:
    prepare_process()
    for years in (75, 150, 300):
        began = time.process_time()
        build_stock(StockRequest(reading=read_files([("long.csv", table(years))])))
        print(f"{years} years, {INDICES} indices: {time.process_time() - began:.1f} s of one core")


if __name__ == "__main__":
    main()
