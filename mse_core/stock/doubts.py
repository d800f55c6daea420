"""What must be said of a stock wherever it is used."""

from collections.abc import Iterator

from mse_core.messages import N_
from mse_core.stock.at_age import AtAge, Fecundity, Weights
from mse_core.stock.biology import Maturity
from mse_core.stock.description import Stock
from mse_core.stock.note import CAUTIONS, Note, warning


def stock_doubts(stock: Stock) -> list[Note]:
    """Its cautions, and its lists by age that do not match its ages."""
    notes = [warning(CAUTIONS[key]) for key in stock.cautions]
    ages = range(stock.biology.recruitment_age, stock.biology.max_age + 1)
    for name, first_age, values in _lists(stock):
        notes += unmatched_list(name, range(first_age, first_age + len(values)), ages)
    return notes


def unmatched_list(name: str, listed: range, ages: range) -> list[Note]:
    """Ages that a list lacks or has too many of. A single value is meant for all of them."""
    if len(listed) <= 1 or (listed.start <= ages.start and listed.stop == ages.stop):
        return []
    template = N_(
        "{name} lists ages {first} to {last}, but the model has ages {youngest} to {oldest}. An "
        "age that is not listed gets the value of the nearest. Check that no value is missing, "
        "and at which age the list starts."
    )
    ends = {"first": listed[0], "last": listed[-1], "youngest": ages[0], "oldest": ages[-1]}
    return [warning(template, name=name, **ends)]


def _lists(stock: Stock) -> Iterator[tuple[str, int, tuple[float, ...]]]:
    """Each with its place in the stock's description, and its first age."""
    biology = stock.biology
    parts: dict[str, object] = {f"biology.{name}": part for name, part in biology}
    parts["biology.males.growth"] = biology.males and biology.males.growth
    parts |= {f"gears.{name}": gear for name, gear in stock.gears.items()}
    for scenario in stock.scenarios:
        parts |= {f"{scenario.name}: gears.{name}": gear for name, gear in scenario.gears.items()}
    for name, part in parts.items():
        if isinstance(part, AtAge | Weights | Fecundity):
            yield name, part.first_age, part.values
        if isinstance(part, AtAge):
            yield f"{name}.males", part.first_age, part.males
        if isinstance(part, Maturity):
            yield f"{name}.at_age", 1, part.at_age
