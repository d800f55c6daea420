"""A starting set of scenarios: low and high productivity by low and high present status."""

import math
from collections.abc import Callable, Mapping

from mse_core.fitting.fit import (
    MAX_ANOMALY,
    Fitted,
    fit_scenario,
    is_implausible,
    recruitment_anomaly,
)
from mse_core.fitting.free import FreeFit
from mse_core.fitting.problem import size_for
from mse_core.messages import N_, Amount, InputError
from mse_core.numerics.least_squares import Check
from mse_core.numerics.rounding import significant
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, warning
from mse_core.stock.scenario import Scenario

# Statuses are the 10th and 90th percentiles of the fit, but no closer or further apart than these
# log-scale SDs make them: a fit that holds the life history fixed is too sure of itself.
_Z = 1.28
_SPREAD = (0.2, 0.5)
_NEARLY_UNFISHED = 0.9
# An imposed size is flagged when it takes recruitment this many SDs from average.
_NOTABLE_ANOMALY = 2.5

_CORNERS = (
    (
        N_("Slow to rebuild, lower now"),
        N_("Few young fish arrive if spawners are scarce, and the stock is on the low side."),
    ),
    (
        N_("Slow to rebuild, higher now"),
        N_("Few young fish arrive if spawners are scarce, but the stock is on the high side."),
    ),
    (
        N_("Quick to rebuild, lower now"),
        N_("Young fish keep arriving if spawners are scarce, but the stock is on the low side."),
    ),
    (
        N_("Quick to rebuild, higher now"),
        N_("Young fish keep arriving if spawners are scarce, and the stock is on the high side."),
    ),
)


def corners(base: Scenario, depletion_sd: float) -> list[Scenario]:
    """Four scenarios around the base one. They have yet to be fitted."""
    h, now = base.stock_recruit.steepness, base.state.depletion
    step = 0.3 * (h - 0.2)
    factor = math.exp(_Z * min(max(depletion_sd, _SPREAD[0]), _SPREAD[1]))
    higher = min(now * factor, max(_NEARLY_UNFISHED, 1.05 * now), 2)
    pairs = [
        (round(steepness, 3), significant(depletion))
        for steepness in (h - step, min(h + step, (1 + h) / 2))
        for depletion in (now / factor, higher)
    ]
    return [
        base.replace(name=f"S{n}", label=label, description=text, steepness=h, depletion=depletion)
        for n, ((label, text), (h, depletion)) in enumerate(zip(_CORNERS, pairs, strict=True), 1)
    ]


def fit_grid(
    free: FreeFit,
    given: Mapping[str, float],
    notes: list[Note],
    check: Check,
    progress: Callable[[float], None],
) -> list[Fitted]:
    """The base scenario, then each of its `corners` that can be fitted to the history.

    `given` holds the `b0` and `depletion` that were imposed, if any; they are refused if no
    plausible recruitment leads to them. `progress` is told the share of the fits that is done.
    """
    progress(0)
    stock, scenario = free.stock, free.scenario
    if "depletion" not in given:
        scenario = scenario.replace(depletion=significant(scenario.state.depletion))
    base = fit_scenario(stock, scenario, check)
    imposed = base.possible and ("depletion" in given or "b0" in given)
    anomaly = recruitment_anomaly(stock, base, check, free_size=True) if imposed else 0
    if not base.possible or anomaly > MAX_ANOMALY:
        raise _impossible(stock, base, given)
    if anomaly > _NOTABLE_ANOMALY:
        template = N_(
            "The catches alone would not have left the stock at the size given. It takes "
            "recruitment that was {anomaly} standard deviations from average. Check that size."
        )
        notes.append(warning(template, anomaly=round(anomaly, 1)))
    fitted, others = [base], corners(base.scenario, free.depletion_sd)
    for done, corner in enumerate(others, 1):
        progress(done / (len(others) + 1))
        fit = fit_scenario(stock, corner, check)
        far = fit.objective - base.objective > MAX_ANOMALY**2 / 2 - anomaly**2 / 2
        if fit.possible and fit.converged and not (far and is_implausible(stock, fit, check)):
            fitted.append(fit)
        else:
            template = N_(
                "Scenario {name}, with a steepness of {steepness} and {percent}% of unfished, "
                "could not be fitted to the history, and is left out."
            )
            h, percent = corner.stock_recruit.steepness, 100 * corner.state.depletion
            notes.append(warning(template, name=corner.name, steepness=h, percent=percent))
    return fitted


def _impossible(stock: Stock, base: Fitted, given: Mapping[str, float]) -> InputError:
    scenario = base.scenario
    percent = f"{100 * scenario.state.depletion:.3g}"
    if "b0" in given:
        needed = size_for(stock, scenario, given.get("depletion", 0))
        template = N_(
            "{files}: the catches cannot have come from a stock with an unfished size (b0) of "
            "{b0}. With average recruitment it takes at least {needed}. Check the unit, or "
            "leave b0 to be fitted."
        )
        if "depletion" in given:
            template = N_(
                "{files}: the catches cannot have come from a stock with an unfished size (b0) of "
                "{b0} that ends at {percent}% of it. With average recruitment it takes about "
                "{needed}. Check the unit, or leave b0 to be fitted."
            )
        return InputError(
            template,
            files=stock.source,
            b0=Amount(f"{scenario.stock_recruit.b0:.6g}"),
            percent=percent,
            needed=Amount(significant(needed)),
        )
    if "depletion" in given:
        return InputError(
            "These catches cannot have left the stock at {percent}% of unfished (depletion), "
            "whatever its size. Check that figure, the catches and the life history.",
            percent=percent,
        )
    return InputError(
        "{files}: no stock with this life history can both supply the catches and follow the "
        "indices. Check which column is which, and the life history.",
        files=stock.source,
    )
