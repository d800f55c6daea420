"""Each rule's standing against the objectives, in plain words and with no margins of error."""

from mse_app.figures.parts.results import Results
from mse_app.i18n import _
from mse_app.tables.table import Cell, Table, entry_cell
from mse_app.wording import objective_text, quantity, risk_text, worst_text
from mse_core.performance.funnel import Funnel, FunnelStage
from mse_core.performance.score import reaches
from mse_core.stock.description import Stock


def passing(funnel: Funnel) -> list[str]:
    """The rules that reach every threshold, in the funnel's order."""
    goals = [stage for stage in funnel.stages if stage.objective.goal is not None]
    return [
        name
        for name in funnel.ranking
        if all(stage.objective.verdict(stage.scores[name]).met for stage in goals)
    ]


def verdict_table(results: Results, funnel: Funnel) -> Table:
    stock, entries = results.stock, {entry.id: entry for entry in results.entries}
    header = [_("Rule"), _("Verdict"), *(objective_text(stock, s.objective) for s in funnel.stages)]
    if not results.complete:
        waiting = [Cell("…")] * (len(header) - 1)
        return Table(header, [[entry_cell(e), *waiting] for e in results.entries], results.note)
    passes = passing(funnel)
    ranked = any(stage.objective.goal is None for stage in funnel.stages)

    def standing(name: str) -> Cell:
        if name not in passes:
            return Cell(_("✗ Falls short"), tone="missed")
        if ranked and name in funnel.survivors:
            return Cell(_("★ Best"), tone="met")
        return Cell(_("✓ Runner-up") if ranked and funnel.survivors else _("✓ Passes"), tone="met")

    rows = [
        [entry_cell(entries[name]), standing(name), *(_cell(stock, s, name) for s in funnel.stages)]
        for name in dict.fromkeys([*passes, *funnel.ranking])
    ]
    return Table(header, rows)


def _cell(stock: Stock, stage: FunnelStage, name: str) -> Cell:
    objective, score = stage.objective, stage.scores[name]
    if objective.goal is None:
        value = quantity(stock, score.value, objective.unit)
        return Cell(value, note=risk_text(stock, score, objective.unit))
    verdict = objective.verdict(score)
    words = _("✓ Yes") if verdict.met else _("✗ No")
    if not verdict.sure:
        words = _("{name}, close call", name=words)
    # A pass over the pool must not hide a scenario that fails.
    risk = score.risk
    hidden = (
        verdict.met
        and risk
        and risk.scenario
        and not reaches(risk.worst, objective.goal, objective.higher_is_better)
    )
    note = (
        worst_text(stock, risk.scenario or "", risk.worst, objective.unit)
        if risk and hidden
        else ""
    )
    return Cell(words, note=note, tone="" if verdict.met else "missed")
