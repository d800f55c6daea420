"""Makes a stock of the report file of a later fit of the two-sex sablefish model."""

import numpy as np

from mse_core import Stock, load_stock
from mse_core.numerics.arrays import Array
from validation.sources import sample

REPORT = "admb/sableopmod.rep"
# The report counts in thousands of tonnes.
TONNES = 1000
# The series of the built-in stock, by the report's numbers for its gear and for its index
SAMPLED = {"standardized_survey": (4, 2), "stratified_survey": (5, 3)}
SEXES = {"female": "f", "male": "m"}


def read_report() -> dict[str, Array]:
    """Each heading is a line that starts with #, with rows of numbers under it."""
    report = {}
    for block in filter(str.strip, sample(REPORT).read_text().split("#")):
        name, *rows = filter(str.strip, block.splitlines())
        report[name.strip()] = np.squeeze(np.array([row.split() for row in rows], dtype=float))
    return report


def replayed_stock(report: dict[str, Array]) -> Stock:
    """The built-in biology, with the report's estimates, landings and data. Nothing is fitted."""
    stock = load_stock("sablefish-2015")
    years = report["landCatchMatrix"][:, 0].astype(int).tolist()
    first, second = report["alpha_g1"].tolist(), report["beta_g1"].tolist()
    gears = {n: {"peak_length": first[g], "spread": second[g]} for g, n in enumerate(stock.fleets)}
    for name, (gear, _index) in SAMPLED.items():
        half, most = first[gear - 1] - second[gear - 1], first[gear - 1]
        gears[name] = {"length_50": half, "length_95": most}
    fleets = {
        name: fleet.replace(
            landings=(TONNES * report[f"landedCtg{g + 1}"]).tolist(),
            # Its likelihood has one year fewer than it lists, and the last is the one.
            releases=[*_seen(report["releaseMatrix"][:-1, g + 2]), None],
        )
        for g, (name, fleet) in enumerate(stock.fleets.items())
    }
    rows = {"trap_cpue": 1} | {name: index for name, (_gear, index) in SAMPLED.items()}
    indices = {
        name: stock.indices[name].replace(values=_seen(report["idxSeries"][row - 1]))
        for name, row in rows.items()
    }
    ages = {}
    for name, (_gear, index) in SAMPLED.items():
        for sex, letter in SEXES.items():
            by_year = zip(years, report[f"ageObsProp_{letter}{index}"].tolist(), strict=True)
            samples = {year: shares for year, shares in by_year if shares[0] >= 0}
            ages[f"{name} {sex}"] = stock.ages[name].replace(
                sex=sex, samples=samples, last_age=None, pool_below=0.005
            )
    scenario = stock.scenario("D2").replace(
        steepness=report["h"],
        b0=TONNES * report["SSB0"],
        natural_mortality=report["M_f"],
        male_natural_mortality=report["M_m"],
        # Ours are measured from the mean of recruitment, and the report's from its median.
        deviations=(report["recDevs"][1:] + report["sigma_R"] ** 2 / 2).tolist(),
    )
    return stock.replace(
        last_year=years[-1],
        gears=stock.gears | gears,
        fleets=fleets,
        indices=indices,
        ages=ages,
        scenarios=[scenario],
    )


def _seen(values: Array) -> list[float | None]:
    return [value if value > 0 else None for value in values.tolist()]
