"""What a lever gains under each reading of the release mortalities (Cox et al. 2023).

OM.17 multiplies F by d, so that d fish die for each one released. Appendix D.7 calls d a yearly
rate, which kills the share 1 - exp(-d). The stress test `release-rates` switches to the second.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from mse_core.operating.fleets import share_killed
from mse_core.performance.period import Period
from mse_core.performance.score import Score, pooled
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics import STATISTICS
from mse_core.procedure.levers import changes_releases
from mse_core.procedure.procedure import Procedure, parse_procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.history import Fleet
from mse_core.stock.note import Note, warning
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress.release_rates import RELEASE_RATES

COMPARED = (STATISTICS["avg_depletion"], STATISTICS["avg_catch"])


def doubtful_fleets(stock: Stock) -> list[Fleet]:
    """Those that kill more fish than they release, so that their d cannot be a share."""
    fleets = stock.fleets.values() if stock.size_limit else ()
    return [fleet for fleet in fleets if (fleet.release_mortality or 0) > 1]


def depends_on_reading(stock: Stock, procedure: Procedure) -> bool:
    """Whether it changes releases, in a stock whose deaths from release are in doubt."""
    return bool(doubtful_fleets(stock)) and changes_releases(stock, procedure.values)


def read_as_rates(scenarios: Sequence[Scenario]) -> bool | None:
    """Whether the scenarios read release mortality as a rate, or None if they differ."""
    readings = {bool(scenario.stresses.get(RELEASE_RATES.name)) for scenario in scenarios}
    return readings.pop() if len(readings) == 1 else None


def one_reading_warnings(
    stock: Stock, scenarios: Sequence[Scenario], procedures: Iterable[str]
) -> list[Note]:
    """For commands and scripts that test a lever under only one of the readings."""
    as_rates = read_as_rates(scenarios)
    names = [text for text in procedures if depends_on_reading(stock, parse_procedure(stock, text))]
    if not names or as_rates is None:
        return []
    template = (
        "{names}: the result depends on how many released fish die. {fleet} kills {deaths} for "
        "each one released by default, and {percent}% with the scenario setting {switch}=1. This "
        "is the {which} reading; try the other too."
    )
    return [
        warning(
            template,
            names="; ".join(names),
            fleet=fleet.label,
            deaths=fleet.release_mortality or 0,
            percent=round(100 * share_killed(fleet.release_mortality or 0)),
            switch=RELEASE_RATES.name,
            which="second" if as_rates else "first",
        )
        for fleet in doubtful_fleets(stock)
    ]


def without_levers(procedure: Procedure) -> Procedure:
    """The same rule, fished as the stock is today."""
    return procedure.replace(**{lever.name: lever.default for lever in procedure.kind.levers})


def both_readings(scenarios: Sequence[Scenario]) -> tuple[list[Scenario], list[Scenario]]:
    """With d as a multiplier and then as a rate, whichever they had. Other stresses stay."""
    plain = [scenario.without_stresses(RELEASE_RATES.name) for scenario in scenarios]
    return plain, [s.replace(stresses={**s.stresses, RELEASE_RATES.name: 1}) for s in plain]


def gains(
    runs: Mapping[str, Run], usual: Mapping[str, Run], period: Period, weights: Sequence[float] = ()
) -> list[Score]:
    """For each of `COMPARED`, the median over all scenarios' futures less that of `usual`."""

    def median(statistic: Statistic, each: Mapping[str, Run]) -> Score:
        values = np.array([statistic(run, period) for run in each.values()])
        return pooled(values, weights or [1] * len(each))

    pairs = [(median(statistic, runs), median(statistic, usual)) for statistic in COMPARED]
    return [Score(a.value - b.value, a.resampled - b.resampled, a.futures) for a, b in pairs]
