"""What the years ahead hold for some rules, scenario by scenario. Nothing until all is in."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from mse_app.figures.parts.results import Entry, Results
from mse_app.figures.projection import Trajectory
from mse_app.findings.words import about_equal, amount, amounts, aside, sole_highest
from mse_app.i18n import _
from mse_app.wording import chance_text
from mse_core.numerics.arrays import Array
from mse_core.operating.model import operating_model
from mse_core.performance.period import Period
from mse_core.performance.pooling import quantiles
from mse_core.run import Run

# A rule, and the name of a scenario
_Case: TypeAlias = tuple[Entry, str]


def ending(results: Results, what: Trajectory) -> str:
    """Where the medians end."""
    if not results.complete:
        return ""
    ends = {case: float(own[-1]) for case, own in _medians(results, what).items()}
    sentence = _(
        "{name} in {year}: typically {range}",
        name=_(what.label),
        year=_years(results)[-1],
        range=amounts(results.stock, ends.values(), what.unit),
    )
    _rule, scenario = _highest({case: -value for case, value in ends.items()})
    if scenario in results.grouping.levels:
        return aside(sentence, _("lowest with “{level}”", level=scenario))
    return aside(sentence, scenario and _("lowest in {scenario}", scenario=scenario))


def lowest_catch(results: Results, what: Trajectory) -> str:
    """How far the median of a catch falls from the last real one, which harvesters ask first."""
    if not results.complete:
        return ""
    stock = results.stock
    medians = _medians(results, what)
    lowest = min(medians.values(), key=np.min)
    # The catch of the past is the same in every scenario.
    last = float(what.past(operating_model(stock, results.scenarios[0]))[-1])
    if lowest.min() > last or about_equal(lowest.min(), last):
        return _(
            "The typical catch never falls below the {catch} of {year}",
            catch=amount(stock, last, what.unit),
            year=stock.last_year,
        )
    sentence = _(
        "The typical catch falls as low as {catch} by {year}",
        catch=amount(stock, lowest.min(), what.unit),
        year=_years(results)[int(lowest.argmin())],
    )
    return aside(sentence, *_highest({case: -own.min() for case, own in medians.items()}))


def critical(results: Results) -> str:
    """The highest chance. Where that is today's, which no rule can change, also the last."""
    if not results.complete:
        return ""
    chances = _series(results, lambda run: run.under_limit.mean(axis=1))
    worst, years = np.max(list(chances.values()), axis=0), _years(results)
    peak, end = chance_text(worst.max()), chance_text(worst[-1])
    if row := -1 if peak == end else int(worst.argmax()):
        sentence = _(
            "At worst, the chance of being Critical in {year} is {chance}",
            year=years[row],
            chance=peak,
        )
        rule, name = _highest({case: own[row] for case, own in chances.items()})
        return aside(sentence, rule, name or _not_pooled(results))
    sentence = _(
        "At worst, the chance of being Critical is {peak} ({year}), then {chance} ({last})",
        peak=peak,
        year=years[0],
        chance=end,
        last=years[-1],
    )
    return aside(sentence, _not_pooled(results))


def overfishing(results: Results, period: Period) -> str:
    """In the period's last year, where the paths of a Kobe plot end."""
    if not results.complete:
        return ""
    chances = _each(results, lambda run: (run.f_fmsy[period.last - 1] > 1).mean())
    sentence = _(
        "At worst, the chance of overfishing in {year} is {chance}",
        year=period.calendar(results.stock)[1],
        chance=chance_text(max(chances.values())),
    )
    rule, name = _highest(chances)
    return aside(sentence, rule, name or _not_pooled(results))


def _not_pooled(results: Results) -> str:
    """A grid's panels each pool several scenarios, and so do not show the worst."""
    return _("in single scenarios") * (len(results.each) < len(results.scenarios))


def _medians(results: Results, what: Trajectory) -> dict[_Case, Array]:
    """The lines that a projection draws: for a grid, those of each level."""
    return {
        (entry, pool.name): quantiles(
            [what.future(results.runs[entry.id][name]) for name in pool.weights],
            list(pool.weights.values()),
            [0.5],
        )[0]
        for pool in results.each
        for entry in results.drawable
    }


def _series(results: Results, of: Callable[[Run], Array]) -> dict[_Case, Array]:
    return {(e, s.name): of(run) for s in results.scenarios for e, run in results.cells(s)}


def _each(results: Results, of: Callable[[Run], Array]) -> dict[_Case, float]:
    return {case: float(value) for case, value in _series(results, of).items()}


def _years(results: Results) -> range:
    return results.runs[results.entries[0].id][results.scenarios[0].name].years


def _highest(values: Mapping[_Case, float]) -> tuple[str | None, str | None]:
    """The rule and the scenario with the highest value, each only if no other has it too."""
    rules: dict[Entry, float] = {}
    scenarios: dict[str, float] = {}
    for (entry, scenario), value in sorted(values.items(), key=lambda item: item[1]):
        rules[entry] = scenarios[scenario] = value
    rule = sole_highest(rules)
    return rule.name if rule else None, sole_highest(scenarios)
