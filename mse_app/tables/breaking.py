"""Breaking points for each stress and objective, with their Monte Carlo error."""

from mse_app.figures.parts.limits import Reading, few, harm_name
from mse_app.i18n import _
from mse_app.tables.table import Cell, Table
from mse_app.wording import objective_text, scale
from mse_core.advice.breaking.search import BreakingPoint, Result
from mse_core.stock.stress import STRESSES


def breaking_table(reading: Reading) -> Table:
    found, numbers = reading.found, reading.numbers
    points = {(point.stress, point.objective): point for point in found.points}

    def cell(point: BreakingPoint) -> Cell:
        notes = [reading.recovery(point)]
        if interval := reading.interval(point):
            notes.insert(0, _("in other futures {range}", range=interval))
        if point.outcome and point.outcome.misses:
            notes.append(_("missed there in {names} alone", names=few(point.outcome.misses)))
        text, note = reading.mark(point), "; ".join(filter(None, notes))
        if point.result is Result.BREAKS and point.limit is not None:
            return Cell(text, abs(point.limit) * scale(STRESSES[point.stress].unit), note=note)
        if point.result is Result.HOLDS:
            return Cell(text, note=note, tone="met")
        return Cell(text, tone="missed" if point.result is Result.FAILS_UNSTRESSED else "idle")

    rows = [
        [Cell(harm_name(first.stress)), *(cell(points[first.stress, i]) for i in numbers)]
        for first in found.first_to_fail(list(numbers))
    ]
    aims = [
        f"{n}. {objective_text(reading.stock, found.objectives[i])}" for i, n in numbers.items()
    ]
    footnote = _(
        "Each limit was simulated and met the objective, and one step more missed it. "
        "The ranges are the Monte Carlo error (95%)."
    )
    return Table([_("Test"), *aims], rows, footnote=footnote)
