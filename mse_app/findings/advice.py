"""What decision tables and rebuilding plans show, beyond the headlines above them."""

from collections.abc import Sequence

from mse_app.findings.words import amount, aside
from mse_app.i18n import _
from mse_app.wording import chance_text, quantity
from mse_core.advice.criteria import Criterion
from mse_core.advice.decision import DecisionTable
from mse_core.advice.delay import Delay
from mse_core.advice.rebuilding import Outlook
from mse_core.stock.description import Stock


def chance_by_catch(stock: Stock, found: DecisionTable, criterion: Criterion, year: int) -> str:
    """At the table's smallest catch and its largest."""
    if (last := len(found.catches) - 1) < 1:
        return ""
    chances = found.probability[criterion.name][:, found.years.index(year)]

    def chance(row: int) -> str:
        hidden = _hidden(chances[row], *found.worst(criterion.name, row, year))
        return aside(chance_text(chances[row]), hidden)

    return _(
        "The chance in {year} is {first} at {least}, and {last} at {most}",
        year=year,
        first=chance(0),
        least=amount(stock, found.catches[0], "stock"),
        last=chance(last),
        most=amount(stock, found.catches[last], "stock"),
    )


def critical_now(found: DecisionTable) -> str:
    status = found.status
    sentence = _(
        "Chance of being Critical in {year}: {chance}",
        year=status.year,
        chance=chance_text(status.critical),
    )
    return aside(sentence, _hidden(status.critical, *found.most_critical))


def own_strategy(stock: Stock, outlook: Outlook, by: int, goal: float) -> str:
    chance = outlook.probability(by)
    text = chance_text(chance)
    if chance < goal and text == chance_text(goal):
        # Rounded, a miss would read as the goal itself.
        text = quantity(stock, chance, "%")
    if chance < goal:
        sentence = _(
            "Your SPR misses the goal: its chance by {year} is {chance}", year=by, chance=text
        )
    else:
        sentence = _(
            "Your SPR meets the goal: its chance by {year} is {chance}", year=by, chance=text
        )
    return aside(sentence, _hidden(chance, *outlook.worst(by)))


def one_more_year(stock: Stock, delays: Sequence[Delay], by: int) -> str:
    """Or the earliest deadline that can be met, where that is later than `by`."""
    if delays and delays[0].by > by:
        return _("The earliest year that gives this chance is {year}", year=delays[0].by)
    gain = next((delay.gain for delay in delays if delay.by == by + 1), None)
    if gain is None:
        return ""
    if gain <= 0:
        return _("Waiting from {year} to {next} allows no more catch", year=by, next=by + 1)
    return _(
        "Waiting from {year} to {next} allows {catch} more catch in the first year",
        year=by,
        next=by + 1,
        catch=amount(stock, gain, "stock"),
    )


def _hidden(pooled: float, scenario: str, worst: float) -> str:
    """The worst scenario, if its chance reads differently."""
    if chance_text(worst) == chance_text(pooled):
        return ""
    return _("{name}: {label}", name=scenario, label=chance_text(worst))
