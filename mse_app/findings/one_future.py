"""What happened in a single future: under a rule, or under the quotas that people set."""

from collections.abc import Sequence

import numpy as np

from mse_app.figures.future import OneFuture
from mse_app.figures.game import Player
from mse_app.figures.parts.results import Entry, Results
from mse_app.findings.words import amounts, change
from mse_app.i18n import _, ngettext
from mse_core.run import Run


def so_far(future: OneFuture, entry: Entry, year: int) -> str:
    """From the last real year up to the one before `year`, whose quota is being set."""
    stock = future.model.stock
    rows = [stock.last_year - stock.first_year, year - 1 - stock.first_year]
    size, catch = future.assessed_by(entry)[rows], future.catch[rows]
    if rows[0] == rows[1] or not (size[0] and catch[0]):
        return ""
    return _(
        "From {first} to {last} the true stock {stock}, and the catch {catch}",
        first=stock.last_year,
        last=year - 1,
        stock=change(*size),
        catch=change(*catch),
    )


def latest_survey(future: OneFuture, played: int) -> str:
    """It gives away nothing that a player cannot see."""
    survey = future.survey[: len(future.model.stock.years) + played]
    if len(rows := np.flatnonzero(survey > 0)[-2:]) < 2:
        return ""
    first, last = future.years[rows].tolist()
    return _(
        "From {first} to {last} the survey {change}",
        first=first,
        last=last,
        change=change(*survey[rows]),
    )


def outdone(results: Results, finished: Sequence[Player]) -> str:
    if not (results.complete and finished):
        return ""
    rules = np.array([_outcome(run) for _entry, run in results.cells(results.scenarios[0])])
    count = sum(bool((rules > _outcome(player.run)).all(axis=1).any()) for player in finished)
    if not count:
        return _("No rule beat anyone on both catch and stock size")
    return ngettext(
        "A rule beat {count} person of {all} on both catch and stock size",
        "A rule beat {count} people of {all} on both catch and stock size",
        count,
        all=len(finished),
    )


def _outcome(run: Run) -> tuple[float, float]:
    return run.depletion[-1, 0], run.catch.mean()


def stock_left(results: Results, finished: Sequence[Player]) -> str:
    if not (results.complete and finished):
        return ""
    rules = [run for _entry, run in results.cells(results.scenarios[0])]
    return _(
        "In {year}, people left the stock at {people}, and rules at {rules}",
        year=rules[0].years[-1],
        people=amounts(results.stock, (p.run.depletion[-1, 0] for p in finished), "unfished"),
        rules=amounts(results.stock, (run.depletion[-1, 0] for run in rules), "%"),
    )
