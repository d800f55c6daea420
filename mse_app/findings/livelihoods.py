"""Which rule earns the most, and whether that one meets the room's objectives."""

from collections.abc import Mapping, Sequence

from mse_app.figures.parts.results import Entry, Results
from mse_app.i18n import _
from mse_app.tables.livelihoods import money_score
from mse_app.wording import period_text, quantity
from mse_core.performance.pooling import Measure
from mse_core.performance.score import is_sure, reaches


def best_earner(
    results: Results,
    measures: Mapping[str, Measure],
    weights: Mapping[str, float],
    met: Mapping[str, bool],
) -> str:
    """By profit or, without costs, revenue. A lead that is within noise is called a close call."""
    if not results.complete:
        return ""
    stock, measure = results.stock, measures.get("profit") or measures["revenue"]
    scores = {e: money_score(measure, results.runs[e.id], weights) for e in results.entries}
    ranked = sorted(scores, key=lambda entry: -scores[entry].value)

    def leader(among: Sequence[Entry]) -> str:
        first, *others = among
        amount = _("{amount} a year", amount=quantity(stock, scores[first].value, "money"))
        if others:
            ahead = ~reaches(scores[others[0]].resampled, scores[first].resampled, True)
            if not is_sure(ahead, results.ready):
                amount = _("{name}, close call", name=amount)
        return f"{first.name} ({amount})"

    facts = {"years": period_text(stock, measure.period), "rule": leader(ranked)}
    if "profit" not in measures:
        text = _("Most revenue in {years}: {rule}", **facts)
    elif scores[ranked[0]].value < 0:
        text = _("Every rule loses money in {years}. The least: {rule}", **facts)
    else:
        text = _("Most profit in {years}: {rule}", **facts)
    if len(met) < len(ranked) or met[ranked[0].id]:
        return text
    if passing := [entry for entry in ranked if met[entry.id]]:
        return _(
            "{best}. Of those that meet the objectives: {rule}", best=text, rule=leader(passing)
        )
    return _("{best}. No rule meets the objectives", best=text)
