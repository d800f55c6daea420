"""The tables that a choice is made from: the funnel, the scorecard and the stress tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _, ngettext
from mse_app.tables.table import Cell, Table, entry_cell, score_cell
from mse_app.tables.verdicts import passing
from mse_app.wording import (
    gap_text,
    objective_details,
    objective_text,
    risk_text,
    score_title,
    statistic_title,
)
from mse_core.performance.funnel import Funnel, FunnelStage
from mse_core.performance.objective import Objective, Verdict
from mse_core.performance.period import Period
from mse_core.performance.score import Risk, Score, beats, is_sure, pooled, reaches, worst
from mse_core.performance.statistic import Statistic
from mse_core.stock.description import Stock


def funnel_outcome(results: Results, funnel: Funnel) -> tuple[str, str]:
    """Who is left, as a headline and a sentence. The futures still to come could change that."""
    if not results.complete:
        return _("No verdict until all futures are in"), results.note
    stock, names = results.stock, {entry.id: entry.name for entry in results.entries}
    stage, leader = funnel.last_reached, funnel.ranking[0]
    if not funnel.survivors and (passes := passing(funnel)):
        return _("Best of the rules that reach every threshold: {name}", name=names[passes[0]]), _(
            "{name} does better on an earlier objective, but misses objective {number}.",
            name=names[leader],
            number=funnel.stages.index(stage) + 1,
        )
    if not funnel.survivors:
        return _("No rule meets every objective"), _(
            "The nearest is {name}, which misses objective {number} by {gap}.",
            name=names[leader],
            number=funnel.stages.index(stage) + 1,
            gap=gap_text(stock, stage.verdicts[leader].lead, stage.objective.unit),
        )
    if len(funnel.survivors) > 1:
        headline = _("{count} rules meet every objective", count=len(funnel.survivors))
        return headline, _("Add an objective to choose among them.")
    rivals = [name for name in funnel.ranking[1:] if name in stage.verdicts]
    narrow = any(
        s.objective.goal is not None and not s.verdicts[leader].sure for s in funnel.stages
    )
    caution = _("It meets an objective only just, and could miss it in other futures.")
    caution *= narrow
    if stage.objective.goal is not None or not rivals:
        return _("Only {name} meets every objective", name=names[leader]), caution
    verdict = stage.verdicts[rivals[0]]
    behind = {"name": names[rivals[0]], "gap": gap_text(stock, verdict.lead, stage.objective.unit)}
    if verdict.sure:
        next_in_line = _("Next is {name}, behind by {gap}.", **behind)
    else:
        next_in_line = _("Next is {name}, behind by {gap}, which is too close to call.", **behind)
    headline = _("Best by these objectives: {name}", name=names[leader])
    return headline, f"{caution} {next_in_line}".strip()


def funnel_table(results: Results, funnel: Funnel) -> Table:
    stock, entries = results.stock, {entry.id: entry for entry in results.entries}
    if not results.complete:
        return _scores_so_far(results, funnel)
    header = [
        ngettext(
            "{number}. {name}: {count} of {all} goes on",
            "{number}. {name}: {count} of {all} go on",
            len(stage.survivors),
            number=place + 1,
            name=score_title(stock, stage.objective),
            all=len(stage.verdicts),
        )
        for place, stage in enumerate(funnel.stages)
    ]
    rows = [
        [entry_cell(entries[name]), *(_stage_cell(stock, stage, name) for stage in funnel.stages)]
        for name in funnel.ranking
    ]
    footnote = _(
        "± is the Monte Carlo error (95%). ≈ marks a result within noise: other futures could "
        "reverse it. Grey figures belong to rules that had already fallen."
    )
    return Table([_("Rule"), *header], rows, results.note, footnote + _brackets(rows))


def _brackets(rows: Sequence[Sequence[Cell]]) -> str:
    shown = any(cell.interval and cell.text.endswith(")") for row in rows for cell in row)
    return " " + _("Brackets give the ± range, cut to what is possible.") if shown else ""


def _scores_so_far(results: Results, funnel: Funnel) -> Table:
    """With no verdicts, and in no order of merit."""
    stock, stages = results.stock, funnel.stages
    header = [f"{place}. {score_title(stock, s.objective)}" for place, s in enumerate(stages, 1)]
    rows = [
        [entry_cell(e), *(_risk_cell(stock, s.scores[e.id], s.objective.unit) for s in stages)]
        for e in results.entries
    ]
    return Table([_("Rule"), *header], rows, results.note)


def _risk_cell(stock: Stock, score: Score, unit: str) -> Cell:
    return replace(score_cell(score, unit), note=risk_text(stock, score, unit))


def _stage_cell(stock: Stock, stage: FunnelStage, name: str) -> Cell:
    cell = _risk_cell(stock, stage.scores[name], stage.objective.unit)
    if (verdict := stage.verdicts.get(name)) is None:
        return replace(cell, tone="idle")
    gap = gap_text(stock, verdict.lead, stage.objective.unit)
    if stage.objective.goal is None:
        if not verdict.met:
            # To be behind the leader is no failure.
            words = "≈ " * (not verdict.sure) + _("behind by {gap}", gap=gap)
            return replace(cell, note=" · ".join(filter(None, (words, cell.note))))
        words = _("best")
    else:
        words = _("met") if verdict.met else _("misses by {gap}", gap=gap)
    note = " · ".join(filter(None, (f"{verdict_sign([verdict])} {words}", cell.note)))
    return replace(cell, note=note, tone="met" if verdict.met else "missed")


def verdict_sign(verdicts: Sequence[Verdict]) -> str:
    """For meeting all of them. One sure miss makes a miss sure."""
    if misses := [verdict for verdict in verdicts if not verdict.met]:
        return "✗" if any(verdict.sure for verdict in misses) else "≈ ✗"
    return "✓" if all(verdict.sure for verdict in verdicts) else "≈ ✓"


@dataclass(frozen=True)
class Scorecard:
    """`unsure` is set when a mark or a first place in the table is within noise."""

    table: Table
    unsure: bool


def scorecard(
    results: Results,
    statistics: Sequence[Statistic],
    period: Period,
    weights: Mapping[str, float] | None,
) -> Scorecard:
    """Over the weighted scenarios or, with no weights, in each cell's own worst scenario.

    A pooled risk has its worst scenario beside it. Nothing is ranked until all futures are in.
    """
    names = list(weights or (scenario.name for scenario in results.scenarios))

    def score(entry: Entry, statistic: Statistic) -> tuple[Score, Cell]:
        values = statistic.values([results.runs[entry.id][name] for name in names], period)
        pool = partial(pooled, mean=statistic.is_risk, limits=statistic.limits)
        if weights:
            risk = Risk.of(values, weights, statistic.higher_is_better)
            found = replace(pool(values, list(weights.values())), risk=risk)
            note = risk_text(results.stock, found, statistic.unit) * statistic.is_risk
        else:
            each = [pool(row[np.newaxis], [1]) for row in values]
            place, found = worst(each, statistic.higher_is_better)
            note = names[place] if len({one.value for one in each}) > 1 else ""
        return found, replace(score_cell(found, statistic.unit), note=note)

    scored = {entry.id: [score(entry, s) for s in statistics] for entry in results.entries}
    header = [_("Rule"), *(statistic_title(results.stock, s) for s in statistics)]
    if not results.complete:
        so_far = [[entry_cell(e), *(cell for _s, cell in scored[e.id])] for e in results.entries]
        return Scorecard(Table(header, so_far, results.note), unsure=False)
    scores = [[found for found, _cell in scored[entry.id]] for entry in results.entries]
    signs = np.array([1 if statistic.higher_is_better else -1 for statistic in statistics])
    values = signs * np.array([[s.value for s in row] for row in scores])
    resampled = signs[:, np.newaxis] * np.array([[s.resampled for s in row] for row in scores])
    spread = np.ptp(values, axis=0)
    shades = (values - values.min(axis=0)) / np.where(spread > 0, spread, np.inf)
    beaten, leaders = beats(values, [True] * len(statistics)), values.argmax(axis=0)

    def surely_ahead(one: int, other: int, columns: slice) -> bool:
        ahead = reaches(resampled[one, columns], resampled[other, columns], True)
        return is_sure(np.asarray(ahead.all(axis=0)), results.ready)

    rows, unsure = [], False
    for i, entry in enumerate(results.entries):
        rivals = {j: surely_ahead(j, i, slice(None)) for j in np.flatnonzero(beaten[:, i]).tolist()}
        note = ""
        if rivals:
            rival = max(rivals, key=rivals.__getitem__)
            note = _("✗ beaten on everything by {name}", name=results.entries[rival].name)
            note = note if rivals[rival] else f"≈ {note}"
        cells = []
        for k, (_score, cell) in enumerate(scored[entry.id]):
            close = i != leaders[k] and not surely_ahead(leaders[k], i, slice(k, k + 1))
            mark = "≈" if close else "★" if spread[k] and shades[i, k] == 1 else ""
            # "★ worst" would read as one phrase.
            words = (" · " if weights else " ").join(filter(None, (mark, cell.note)))
            cells.append(replace(cell, shade=shades[i, k], note=words))
            unsure |= close
        unsure |= note.startswith("≈")
        rows.append([entry_cell(entry, note), *cells])
    footnote = _(
        "Darker is better. ★ is the best in its column, and ≈ is within noise of it. "
        "± is the Monte Carlo error (95%)."
    )
    footnote += " " + _("Risks are means over the futures. All other figures are medians.")
    return Scorecard(Table(header, rows, results.note, footnote + _brackets(rows)), unsure)


def stress_table(
    stock: Stock,
    entries: Sequence[Entry],
    objectives: Mapping[int, Objective],
    scores: Mapping[str, Sequence[Mapping[str, Score]]],
) -> Table:
    """`objectives` are by their numbers. `scores` is [condition][objective][entry]."""

    def cell(entry: Entry, found: Sequence[Mapping[str, Score]]) -> Cell:
        verdicts, misses, hidden = [], [], []
        for (place, objective), by_entry in zip(objectives.items(), found, strict=True):
            verdicts.append(verdict := objective.verdict(by_entry[entry.id]))
            if not verdict.met:
                gap = gap_text(stock, verdict.lead, objective.unit)
                misses.append(_("misses no. {number} by {gap}", number=place, gap=gap))
            if verdict.score.risk and verdict.score.risk.scenario:
                risk = risk_text(stock, verdict.score, objective.unit)
                hidden.append(_("no. {number}: {text}", number=place, text=risk))
        text = f"{verdict_sign(verdicts)} " + (", ".join(misses) or _("meets all"))
        return Cell(text, note="; ".join(hidden), tone="missed" if misses else "met")

    rows = [[Cell(label), *(cell(e, found) for e in entries)] for label, found in scores.items()]
    key = [
        f"{place}. {objective_text(stock, o)} ({objective_details(stock, o)})."
        for place, o in objectives.items()
    ]
    footnote = " ".join([*key, _("≈ marks a result within noise.")])
    return Table([_("Test"), *(entry.name for entry in entries)], rows, footnote=footnote)
