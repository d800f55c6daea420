"""Finishes a stock whose file gives its present state, so that nothing has to be fitted."""

import numpy as np

from mse_core.fitting.simulated import with_simulated_past
from mse_core.formats.reading import Reading
from mse_core.importing.procedures import with_procedures
from mse_core.messages import N_, InputError, plain_number
from mse_core.numerics.rounding import significant
from mse_core.operating.dynamics import Dynamics
from mse_core.operating.model import operating_model
from mse_core.stock.description import Stock
from mse_core.stock.draws import CENTRAL, Drawn, Draws
from mse_core.stock.note import CAUTIONS, Note, remark, warning
from mse_core.stock.scenario import Scenario

TAKES_NO_SETTINGS = N_("{file} describes the whole stock, so it takes no other settings.")
# Rounding in a file explains no more of a difference than this.
_MISMATCH = 0.01


def given_stock(reading: Reading, notes: list[Note]) -> Stock:
    """The reading's own stock, with its B0, any draws, a simulated survey and procedures."""
    if (stock := reading.stock) is None:
        raise InputError("A table of draws needs the rebuilding program's input file with it.")
    if reading.columns or reading.ages or reading.found:
        raise InputError(
            "{file} describes the whole stock. Give it alone, or with a table of draws.",
            file=stock.source,
        )
    scenario = stock.scenarios[0]
    scenario = scenario.replace(b0=_unfished(stock, scenario, CENTRAL)[0])
    model = operating_model(stock, scenario)
    year = stock.last_year + 1 if scenario.state.steady else stock.first_year
    _check_spawning(scenario, year, model.spawning_biomass[0], notes)
    scenario = scenario.replace(depletion=round(float(model.depletion[-1]), 4))
    if reading.draws:
        scenario = _with_draws(stock, scenario, reading.draws, reading.fish_per_unit or 1)
        template = N_("Each future takes its parameters from one of {count} draws.")
        notes.append(remark(template, count=reading.draws.count))
    elif reading.draws_file:
        template = N_(
            "{file} names a file of parameter draws, {draws}, but no table of draws was given. "
            "The best estimate is used in every future."
        )
        notes.append(warning(template, file=stock.source, draws=reading.draws_file))
    if stock.rebuilding.by:
        template = N_("The pre-specified year of recovery was read as {year}.")
        notes.append(remark(template, year=stock.rebuilding.by))
    caution = "simulated-past" if reading.draws else "given-numbers"
    notes.append(warning(CAUTIONS[caution]))
    stock = with_simulated_past(stock.replace(scenarios=[scenario], cautions=[caution]))
    return _with_strategies(stock)


def _unfished(stock: Stock, scenario: Scenario, drawn: Drawn) -> list[float]:
    """B0 by draw: what the mean recruits of the years flagged for it would spawn unfished."""
    record = scenario.stock_recruit.record
    assert record is not None
    recruits = drawn.series("recruits", record.years, record.recruits)
    mean = recruits[[record.years.index(year) for year in record.unfished_years]].mean(axis=0)
    dynamics = Dynamics.of(stock, scenario, drawn=drawn)
    return [significant(b0, 6) for b0 in mean / stock.biology.sexes * dynamics.b0 / dynamics.r0]


def _check_spawning(scenario: Scenario, year: int, found: float, notes: list[Note]) -> None:
    """The file says its spawning output twice over, which shows up a schedule that was misread."""
    record = scenario.stock_recruit.record
    if record is None or year not in record.years:
        return
    listed = record.spawning[record.years.index(year)]
    if not np.isclose(found, listed, rtol=_MISMATCH):
        template = N_(
            "The numbers and fecundity at age give a spawning output of {found} in {year}, but "
            "the file's history has {listed}. Check them before relying on the results."
        )
        notes.append(warning(template, found=float(found), year=year, listed=listed))


def _with_draws(stock: Stock, scenario: Scenario, draws: Draws, fish_per_unit: float) -> Scenario:
    """The draws count fish in the unit of the file that they go with."""
    columns = dict(draws.columns)
    for name, values in draws.columns.items():
        if "numbers_" in name or name.startswith("recruits_"):
            columns[name] = tuple(fish_per_unit * value for value in values)
    draws = draws.replace(columns=columns)
    stock = stock.replace(scenarios=[scenario.replace(draws=draws)])
    if "b0" not in columns:
        b0 = _unfished(stock, scenario, draws.of_replicates(range(draws.count)))
        draws = draws.replace(columns=columns | {"b0": b0})
    return scenario.replace(draws=draws)


def _with_strategies(stock: Stock) -> Stock:
    """The rebuilding program's strategies, and one survey rule to set beside them."""
    scaled = with_procedures(stock)
    plan = [f"constant-spr:spr={plain_number(spr)}"] if (spr := stock.rebuilding.spr) else []
    unwanted = ("max_", "production")
    defaults = {name: v for name, v in scaled.defaults.items() if not name.startswith(unwanted)}
    return scaled.replace(
        procedures=[*plan, "forty-ten", "constant-spr", "index", "no-fishing"],
        defaults=defaults | stock.defaults | {"assessment": "shortcut"},
    )
