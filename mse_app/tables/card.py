"""The outcome card: one summary of a rule, the same on a projector, a phone, a ballot and paper."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from mse_app.figures.parts.results import Entry, Pool, Results
from mse_app.i18n import _, number
from mse_app.tables.table import Cell, Table
from mse_app.wording import (
    EARLY_YEARS,
    chance_text,
    measure_label,
    objective_details,
    objective_text,
    period_text,
    points_text,
    quantity,
    scale,
    short_label,
)
from mse_core.operating.model import operating_model
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period
from mse_core.performance.pooling import Measure
from mse_core.performance.score import Score
from mse_core.performance.statistics import find_statistic
from mse_core.performance.statistics.bmsy import EVER_BELOW_LRP
from mse_core.performance.statistics.catch import AVG_CATCH
from mse_core.performance.statistics.depletion import AVG_DEPLETION
from mse_core.run import Run
from mse_core.stock.description import Stock

EARLY_CATCH = Measure(AVG_CATCH, EARLY_YEARS)


@dataclass(frozen=True)
class Tile:
    """`change` is from the rule that is compared with, and `gain` is its sign: 1 for better."""

    label: str
    value: str
    unit: str
    change: str
    gain: int
    worst: str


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

    @property
    def missed(self) -> list[Tick]:
        return [tick for tick in self.ticks if tick.met is False]


def card_measures(period: Period) -> list[Measure]:
    catches = dict.fromkeys([EARLY_CATCH, Measure(AVG_CATCH, period)])
    return [*catches, Measure(AVG_DEPLETION, period)]


def outcome_card(
    results: Results,
    entry: Entry,
    against: Entry | None,
    pool: Pool,
    period: Period,
    scores: Sequence[tuple[Objective, Score | None]],
) -> OutcomeCard:
    """`results` give both rules the same futures. A score is None until all of its are in."""
    stock, runs = results.stock, results.runs[entry.id]
    other = results.runs.get(against.id) if against else None
    tiles = [_amount(stock, measure, runs, other, pool) for measure in card_measures(period)]
    tiles.append(_risk(stock, runs, other, pool, period))
    ticks = [tick(stock, o, score, period) for o, score in scores if not _repeats(o, pool, period)]
    return OutcomeCard(entry, tiles, ticks, results.note)


def _repeats(objective: Objective, pool: Pool, period: Period) -> bool:
    """Whether it has no threshold to tick, and its score is already a figure on the card."""
    plain = objective.goal is None and not (objective.weights or objective.mean)
    shown = Measure(objective.measure, objective.period) in card_measures(period)
    return plain and shown and len(set(pool.weights.values())) == 1


def tick(stock: Stock, objective: Objective, score: Score | None, period: Period) -> Tick:
    """It names its years where they are not the `period` of the figures round it."""
    statistic = find_statistic(objective.statistic, stock)
    words = short_label(statistic)
    if objective.threshold is not None:
        threshold = quantity(stock, objective.threshold, statistic.unit, exact=True)
        words += f" {'≥' if statistic.higher_is_better else '≤'} {threshold}"
    if objective.period != period:
        words += f", {period_text(stock, objective.period)}"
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
) -> Tile:
    unit, value = measure.statistic.unit, measure.typical(runs, pool.weights)
    decimals = 0 if unit == "unfished" else None
    change, gain = "", 0
    if other:
        # Between the figures as they are shown, so that people can check the sum.
        now, before = (_shown(v, unit) for v in (value, measure.typical(other, pool.weights)))
        gain = int(np.sign(now - before))
        gap = abs(now - before)
        size = points_text(round(gap)) if unit == "unfished" else number(gap)
        change = f"{'▲' if gain > 0 else '▼'} {size}" if gain else _("same")
    name, worst = measure.worst(runs, pool.weights)
    aside = _("of unfished") if unit == "unfished" else ""
    # More than another rule gives can still be far less than people catch today.
    if measure == EARLY_CATCH and stock.last_catch:
        last = quantity(stock, stock.last_catch, unit)
        aside = _("({year}: {catch})", year=stock.last_year, catch=last)
    return Tile(
        measure_label(stock, measure),
        quantity(stock, value, unit, decimals),
        aside,
        change,
        gain,
        "" if pool.only else _worst(name, quantity(stock, worst, unit, decimals)),
    )


def _worst(scenario: str, value: str) -> str:
    return _("{name}: {label}", name=scenario, label=value)


def _shown(value: float, unit: str) -> float:
    value *= scale(unit)
    return round(value) if unit == "unfished" or value >= 100 else float(f"{value:.3g}")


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
    value = measure.typical(runs, pool.weights)
    change, gain = "", 0
    said = partial(chance_text, futures=next(iter(runs.values())).replicates)
    if other:
        before = measure.typical(other, pool.weights)
        change = _("same")
        if said(before) != said(value):
            gain = 1 if value < before else -1
            change = f"{'▼' if gain > 0 else '▲'} " + _("from {chance}", chance=said(before))
    name, worst = measure.worst(runs, pool.weights)
    beside = "" if pool.only else _worst(name, said(worst))
    if name in already and not late:
        beside = _worst(", ".join(already), _("Critical today"))
    return Tile(label, said(value), _("(it is today)") * late, change, gain, beside)


def card_table(card: OutcomeCard, against: Entry | None) -> Table:
    """The card for a document or a spreadsheet."""
    rows = [[Cell(card.entry.name), *(Cell(f"{t.value} {t.unit}".strip()) for t in card.tiles)]]
    if against:
        title = _("Against {name}", name=against.name)
        rows.append([Cell(title), *(Cell(tile.change) for tile in card.tiles)])
    if any(tile.worst for tile in card.tiles):
        rows.append([Cell(_("Worst scenario")), *(Cell(tile.worst) for tile in card.tiles)])
    footnote = " · ".join(tick.text for tick in card.ticks)
    return Table(["", *(tile.label for tile in card.tiles)], rows, card.note, footnote)
