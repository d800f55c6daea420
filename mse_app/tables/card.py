"""The outcome card: one summary of a rule, the same on a projector, a phone, a ballot and paper."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.grid_words import is_cell
from mse_app.i18n import _, number
from mse_app.money_words import money_figure
from mse_app.tables.table import Cell, Table
from mse_app.wording import (
    EARLY_YEARS,
    chance_text,
    in_unit,
    measure_label,
    objective_details,
    objective_text,
    period_text,
    points_text,
    quantity,
    scale,
    scenario_text,
    short_label,
    statistic_of,
    weights_text,
)
from mse_core.operating.model import operating_model
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.score import Score
from mse_core.performance.statistic import Statistic
from mse_core.performance.statistics.bmsy import EVER_BELOW_LRP
from mse_core.performance.statistics.catch import AVG_CATCH
from mse_core.performance.statistics.depletion import AVG_DEPLETION
from mse_core.run import Run
from mse_core.stock.description import Stock

EARLY_CATCH = Measure(AVG_CATCH, EARLY_YEARS)
# Stands in a text for an amount that the browser works out, from a share that only it knows
BLANK = "\N{OBJECT REPLACEMENT CHARACTER}"


@dataclass(frozen=True)
class Earnings:
    """What the first two tiles show, and what that came to `today`, in the `year` named.

    With `loss`, that takes the place of the stock's size. A `label` replaces the statistic's.
    Where a person has a share, `whole` names what it is a share of, and amounts are left `BLANK`.
    """

    statistic: Statistic
    year: int
    today: float
    label: str = ""
    loss: Statistic | None = None
    whole: str = ""

    @classmethod
    def catch(cls, stock: Stock) -> "Earnings":
        return cls(AVG_CATCH, stock.last_year, stock.last_catch)


@dataclass(frozen=True)
class Tile:
    """`change` is from the rule that is compared with, and `gain` is its sign: 1 for better.

    `wholes` has, by field, the amount of which a `BLANK` in it is the person's share.
    """

    label: str
    value: str
    unit: str
    change: str
    gain: int
    worst: str
    wholes: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Tick:
    """`met` is None for an objective with no threshold, and while futures are still to come."""

    words: str
    met: bool | None
    goal: str
    terms: str
    sure: bool = True
    score: str = ""

    @property
    def detail(self) -> str:
        return f"{self.goal} ({self.terms})"

    @property
    def shortfall(self) -> str:
        return _(
            "Fails an objective. Needed: “{goal}”. Its score: {score}.",
            goal=self.goal,
            score=self.score,
        )

    @property
    def text(self) -> str:
        return self.words if self.met is None else f"{'✓' if self.met else '✗'} {self.words}"


@dataclass(frozen=True)
class OutcomeCard:
    entry: Entry
    tiles: Sequence[Tile]
    ticks: Sequence[Tick]
    note: str
    earnings: Earnings
    # The words for each cell of a grid that a tile names as its worst
    key: str = ""

    @property
    def missed(self) -> list[Tick]:
        return [tick for tick in self.ticks if tick.met is False]


def card_measures(period: Period, earned: Statistic = AVG_CATCH) -> list[Measure]:
    amounts = dict.fromkeys([Measure(earned, EARLY_YEARS), Measure(earned, period)])
    return [*amounts, Measure(AVG_DEPLETION, period)]


def outcome_card(
    results: Results,
    entry: Entry,
    against: Entry | None,
    pool: Pool,
    period: Period,
    scores: Sequence[tuple[Objective, Score | None]],
    earnings: Earnings | None = None,
) -> OutcomeCard:
    """`results` give both rules the same futures. A score is None until all of its are in."""
    stock, runs = results.stock, results.runs[entry.id]
    other = results.runs.get(against.id) if against else None
    earnings = earnings or Earnings.catch(stock)
    *amounts, last = card_measures(period, earnings.statistic)
    tiles = [_amount(stock, measure, runs, other, pool, earnings) for measure in amounts]
    if earnings.loss:
        last = Measure(earnings.loss, period)
        tiles.append(_chance(measure_label(stock, last), last, runs, other, pool, chance_text))
    else:
        tiles.append(_amount(stock, last, runs, other, pool))
    tiles.append(_risk(stock, runs, other, pool, period))
    # A person's share of a figure is not the figure.
    shown = [last] if earnings.whole else [*amounts, last]
    cells = {scenario.name for scenario in pool.scenarios if is_cell(scenario)}
    ticks = [
        tick(stock, o, s, period, apart=bool(cells) and cells.isdisjoint(o.weighting([*cells])))
        for o, s in scores
        if not _repeats(o, pool, shown)
    ]
    named = " ".join(tile.worst for tile in tiles)
    key = " · ".join(scenario_text(s) for s in pool.scenarios if is_cell(s) and s.name in named)
    return OutcomeCard(entry, tiles, ticks, results.note, earnings, key)


def _repeats(objective: Objective, pool: Pool, measures: Sequence[Measure]) -> bool:
    """Whether it has no threshold to tick, and its score is already a figure on the card."""
    plain = objective.goal is None and not objective.mean
    shown = (objective.statistic, objective.period) in [
        (m.statistic.name, m.period) for m in measures
    ]
    alike = objective.weights == pool.weights
    return plain and shown and (alike if objective.weights else len({*pool.weights.values()}) == 1)


def tick(
    stock: Stock, objective: Objective, score: Score | None, period: Period, *, apart: bool = False
) -> Tick:
    """It names its years where they are not the `period` of the figures round it.

    It names its scenarios where they are `apart` from the grid that those figures pool.
    """
    statistic = statistic_of(stock, objective)
    words = short_label(statistic)
    if objective.threshold is not None:
        threshold = quantity(stock, objective.threshold, statistic.unit, exact=True)
        words += f" {'≥' if statistic.higher_is_better else '≤'} {threshold}"
    if objective.period != period:
        words += f", {period_text(stock, objective.period)}"
    words += f", {weights_text(stock, objective.weights)}" * apart
    detail = objective_text(stock, objective), objective_details(stock, objective)
    if score is None:
        return Tick(f"{words} …", None, *detail)
    value = quantity(stock, score.value, objective.unit)
    if objective.goal is None:
        return Tick(_("{name}: {label}", name=words, label=value), None, *detail)
    verdict = objective.verdict(score)
    words = words if verdict.sure else _("{name}, close call", name=words)
    return Tick(words, verdict.met, *detail, verdict.sure, value)


def _amount(
    stock: Stock,
    measure: Measure,
    runs: Mapping[str, Run],
    other: Mapping[str, Run] | None,
    pool: Pool,
    earnings: Earnings | None = None,
) -> Tile:
    unit, value = measure.statistic.unit, measure.typical(runs, pool.weights)
    own, is_share, wholes = bool(earnings and earnings.whole), unit == "unfished", {}

    def said(part: str, amount: float) -> str:
        if not own:
            return quantity(stock, amount, unit, 0 if is_share else None)
        wholes[part] = amount
        return in_unit(stock, BLANK, unit)

    change, gain = "", 0
    if other:
        # Between the figures as they are shown, so that people can check the sum.
        now, before = (_shown(v, unit) for v in (value, measure.typical(other, pool.weights)))
        gain = int(np.sign(now - before))
        gap = abs(now - before)
        if own:
            size, wholes["change"] = BLANK, gap
        else:
            size = points_text(round(gap)) if is_share else _figure(gap, unit)
        change = f"{'▲' if gain > 0 else '▼'} {size}" if gain else _("same")
    name, worst = measure.worst(runs, pool.weights)
    aside = _("of unfished") if is_share else ""
    # More than another rule gives can still be far less than people catch today.
    if earnings and earnings.today and measure.period == EARLY_YEARS:
        today = said("unit", earnings.today)
        # The figure above it has the currency, for which a tile has no room twice.
        if unit == "money":
            today = BLANK if own else money_figure(earnings.today)
        aside = _("({year}: {catch})", year=earnings.year, catch=today)
    return Tile(
        _label(stock, measure, earnings),
        said("value", value),
        aside,
        change,
        gain,
        "" if pool.only else _worst(name, said("worst", worst)),
        wholes,
    )


def _label(stock: Stock, measure: Measure, earnings: Earnings | None) -> str:
    if not (earnings and (name := earnings.label)):
        return measure_label(stock, measure)
    if measure.period == EARLY_YEARS and not earnings.whole:
        return _("{name}, next 5 years", name=name)
    return _("{name}, {years}", name=name, years=period_text(stock, measure.period))


def _figure(value: float, unit: str) -> str:
    return money_figure(value) if unit == "money" else number(value)


def _worst(scenario: str, value: str) -> str:
    return _("{name}: {label}", name=scenario, label=value)


def _shown(value: float, unit: str) -> float:
    value *= scale(unit)
    whole = unit == "unfished" or (value >= 100 and unit != "money")
    return round(value) if whole else float(f"{value:.3g}")


def _risk(
    stock: Stock,
    runs: Mapping[str, Run],
    other: Mapping[str, Run] | None,
    pool: Pool,
    period: Period,
) -> Tile:
    """Where the stock is mostly Critical today, every rule would fail. Later years then count."""
    already = [s.name for s in pool.scenarios if operating_model(stock, s).critical_today]
    late = sum(pool.weights[name] for name in already) >= sum(pool.weights.values()) / 2
    if late:
        label = _("Critical in {years}", years=period_text(stock, period))
    else:
        period = Period(1, stock.management.horizon)
        label = _("Ever Critical by {year}", year=period.calendar(stock)[1])
    measure = Measure(EVER_BELOW_LRP, period)
    said = partial(chance_text, futures=next(iter(runs.values())).replicates)
    tile = replace(_chance(label, measure, runs, other, pool, said), unit=_("(it is today)") * late)
    if (name := measure.worst(runs, pool.weights)[0]) in already and not late:
        already = [name] if is_cell(pool.scenario(name)) else already
        return replace(tile, worst=_worst(", ".join(already), _("Critical today")))
    return tile


def _chance(
    label: str,
    measure: Measure,
    runs: Mapping[str, Run],
    other: Mapping[str, Run] | None,
    pool: Pool,
    said: Callable[[float], str],
) -> Tile:
    value = measure.typical(runs, pool.weights)
    change, gain = "", 0
    if other:
        before = measure.typical(other, pool.weights)
        change = _("same")
        if said(before) != said(value):
            gain = 1 if value < before else -1
            change = f"{'▼' if gain > 0 else '▲'} " + _("from {chance}", chance=said(before))
    name, worst = measure.worst(runs, pool.weights)
    return Tile(
        label, said(value), "", change, gain, "" if pool.only else _worst(name, said(worst))
    )


def card_table(card: OutcomeCard, against: Entry | None) -> Table:
    """The card for a document or a spreadsheet."""
    rows = [[Cell(card.entry.name), *(Cell(f"{t.value} {t.unit}".strip()) for t in card.tiles)]]
    if against:
        title = _("Against {name}", name=against.name)
        rows.append([Cell(title), *(Cell(tile.change) for tile in card.tiles)])
    if any(tile.worst for tile in card.tiles):
        rows.append([Cell(_("Worst scenario")), *(Cell(tile.worst) for tile in card.tiles)])
    footnote = " · ".join(filter(None, [*(tick.text for tick in card.ticks), card.key]))
    return Table(["", *(tile.label for tile in card.tiles)], rows, card.note, footnote)
