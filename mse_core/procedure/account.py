"""A procedure in sentences that could go into a management plan, and the cautions about it."""

from functools import lru_cache

import numpy as np

from mse_core.messages import N_, Amount, Nn_, Worded, joined
from mse_core.parameter import Values
from mse_core.procedure.indicators import SURVEY_MEAN
from mse_core.procedure.kind import Kind
from mse_core.procedure.limits import largest_changes
from mse_core.procedure.procedure import Procedure
from mse_core.procedure.scale import scale_doubts, status_doubts
from mse_core.stock.description import Stock
from mse_core.stock.note import Note, warning

_STAND_INS = {
    "shortcut": N_("In these simulations, the true stock with errors added stands in for that."),
    "perfect": N_("In these simulations, the true stock is known without error."),
}


@lru_cache(maxsize=256)
def procedure_doubts(stock: Stock, procedure: Procedure) -> tuple[Note, ...]:
    """All that must be said beside its results, whatever the scenario."""
    kind, limits = procedure.kind, procedure.limits
    misread = scale_doubts(stock, procedure) or status_doubts(stock, procedure)
    notes = [*misread, *kind.cautions(stock, procedure.values)]
    if kind.source and kind.source.unchecked:
        notes.append(warning(kind.source.unchecked))
    start = (limits.get("agreed") or [procedure.first_quota(stock)])[-1]
    if kind.rule.compounds and not (start or limits["floor"]):
        text = N_(
            "This rule multiplies the last quota, which is 0, so the fishery stays closed. Give it "
            "a quota to start from, or a smallest quota."
        )
        notes.append(warning(text))
    return tuple(notes)


def account(stock: Stock, procedure: Procedure) -> list[Worded]:
    """When it decides, how, and within what limits. A user's code stands as its explanation."""
    kind, values, limits = procedure.kind, procedure.values, procedure.limits
    effort = kind.rule.sets_effort
    what = Worded(N_("the fishing effort") if effort else N_("the quota"))
    agreed = _agreed(stock, limits.get("agreed") or ())
    if not kind.fishes:
        return [Worded(N_("The fishery is closed."))]
    if not kind.feedback:
        if not kind.rule.words:
            return [*agreed, Worded(N_("The last quota given holds from then on."))]
        main = kind.parameters[0]
        text = (
            N_("{what} is {level} of today's, every year.")
            if effort
            else N_("{what} is {level} every year.")
        )
        return [*agreed, Worded(text, what=what, level=Amount(values[main.name], main.unit))]
    how = kind.rule.words(values, stock) if kind.rule.words else [Worded(kind.explanation)]
    if procedure.sees_truth:
        how.append(
            Worded(_STAND_INS[values["assessment"] if kind.indicator.from_data else "perfect"])
        )
    return [
        *agreed,
        *_timing(procedure, what),
        *how,
        *_changes(kind, limits, what),
        *_bounds(limits, what, "%" if effort else "stock"),
        *_mishaps(procedure, what),
    ]


def _agreed(stock: Stock, quotas: tuple[float, ...]) -> list[Worded]:
    first, shown = stock.last_year + 1, joined(Amount(quota, "stock") for quota in quotas)
    text = Nn_(
        "The quota for {first} is fixed at {quotas}.",
        "The quotas for {first} to {last} are fixed at {quotas}.",
        len(quotas),
    )
    years = {"first": first, "last": first + len(quotas) - 1}
    return [Worded(text, quotas=shown, count=len(quotas), **years)] * bool(quotas)


def _timing(procedure: Procedure, what: Worded) -> list[Worded]:
    interval, lag = (int(procedure.limits[name]) for name in ("interval", "lag"))
    cycle = Worded(Nn_("each year", "every {count} years", interval), count=interval)
    age = Worded(Nn_("the year before", "{count} years before", lag + 1), count=lag + 1)
    text = N_("{what} is set {cycle}, from data up to {age}.")
    said = [Worded(text, what=what, cycle=cycle, age=age)]
    if procedure.lag(0) < lag:
        said.append(Worded(N_("At first it uses all the data now on record.")))
    if interval > 1 and procedure.kind.rule.ageing:
        said.append(Worded(N_("In between, it falls only as its buffer widens.")))
    elif interval > 1:
        said.append(Worded(N_("In between, it stays the same.")))
    return said


def _allowed(rise: float | None, cut: float | None) -> Worded:
    if rise is None or cut is None:
        text = N_("fall by at most {cut}") if rise is None else N_("rise by at most {rise}")
    else:
        text = N_("rise by at most {rise} or fall by at most {cut}")
    return Worded(text, rise=Amount(rise or 0, "%"), cut=Amount(cut or 0, "%"))


def _changes(kind: Kind, limits: Values, what: Worded) -> list[Worded]:
    usual, first = (largest_changes(limits, phasing_in=early) for early in (False, True))
    years, said = limits["max_change_years"], []
    if usual != [None, None] and years != 0:
        text = N_("{what} may {change} at a time.")
        if years is not None:
            text = Nn_(
                "In the first year only, {what} may {change}.",
                "In the first {count} years only, {what} may {change} at a time.",
                years,
            )
        said.append(Worded(text, what=what, change=_allowed(*usual), count=int(years or 0)))
    if first != usual:
        count = int(limits.get("phase_in", 1))
        text = Nn_(
            "The first time that the rule is applied, {what} may {change}.",
            "The first {count} times that the rule is applied, {what} may {change}.",
            count,
        )
        said.append(Worded(text, what=what, change=_allowed(*first), count=count))
    if said and (threshold := limits.get("waive_below")) is not None:
        text = N_("No such limit holds when the rule's reading is below {status}.")
        if kind.rule.also_reads:
            text = N_("No such limit holds when the rule's first reading is below {status}.")
        elif kind.rule.waiver_reads:
            text = N_("No such limit holds when the latest survey is below {status}.")
        said.append(Worded(text, status=Amount(threshold, kind.status_scale.unit)))
    if least := limits.get("min_change"):
        said.append(
            Worded(N_("A change of less than {share} is not made."), share=Amount(least, "%"))
        )
    if (quota := limits.get("last_quota")) is not None and not limits["agreed"]:
        said.append(Worded(N_("The first change is from {quota}."), quota=Amount(quota, "stock")))
    return said


def _bounds(limits: Values, what: Worded, unit: str) -> list[Worded]:
    floor, ceiling = limits["floor"], limits["ceiling"]
    if ceiling is None:
        text = N_("The rule never sets {what} below {floor}.")
    elif floor:
        text = N_("The rule never sets {what} below {floor} or above {ceiling}.")
    else:
        text = N_("The rule never sets {what} above {ceiling}.")
    said = Worded(text, what=what, floor=Amount(floor, unit), ceiling=Amount(ceiling or 0, unit))
    return [said] * bool(floor or ceiling is not None)


def _mishaps(procedure: Procedure, what: Worded) -> list[Worded]:
    """What follows a closure and a failed assessment, where either can happen."""
    limits, said = procedure.limits, []
    rise, cut = largest_changes(limits, phasing_in=False)
    unchecked = cut is None or cut >= 1 or limits.get("waive_below") is not None
    if unchecked and not limits["floor"] and _can_close(procedure):
        if procedure.kind.rule.compounds:
            said.append(Worded(N_("Once closed, the fishery stays closed.")))
        elif rise is not None:
            said.append(Worded(N_("A closed fishery reopens with no limit on the rise.")))
    if procedure.fits_model:
        said.append(Worded(N_("If the assessment fails, {what} stays the same."), what=what))
    elif procedure.kind.indicator is SURVEY_MEAN:
        said.append(Worded(N_("With no survey in those years, the quota stays the same.")))
    return said


def _can_close(procedure: Procedure) -> bool:
    if (shape := procedure.kind.shape) is None:
        return False
    bends = [bend for bend in shape.bends_at(procedure.values) if bend]
    return bool((shape.rate(procedure.values, np.array(bends) - 1e-6 * np.abs(bends)) == 0).any())
