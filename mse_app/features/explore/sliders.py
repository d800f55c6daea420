"""The controls of the rule on the sliders: the few that a room asks about first, and the rest."""

from dash import html

from mse_app.features.explore.draft import DraftProcedure
from mse_app.i18n import _
from mse_app.ui.sliders import control, range_control
from mse_app.ui.slots import Children
from mse_core.messages import N_
from mse_core.parameter import Parameter
from mse_core.procedure.indicators import CATCH_AT_AGE
from mse_core.stock.description import Stock


def _front(draft: DraftProcedure) -> tuple[Parameter, ...]:
    """A built-in rule's level and its two corners. Of anybody's own, the first four."""
    return draft.kind.parameters[: 4 if draft.kind.own else 3]


def main_sliders(draft: DraftProcedure) -> Children:
    form = draft.form
    front = {p.name: p for p in _front(draft) if p.applies(form.values)}
    pairs = [pair for pair in draft.kind.rule.ordered if front.keys() >= set(pair)]
    # Elsewhere such a share is of the unfished stock, which people would assume here too.
    year = form.stock.management.first_year
    unit = _("% of {year}", year=year) if draft.kind.indicator is CATCH_AT_AGE else ""
    ranges = [range_control(form, front.pop(low), front.pop(high), unit) for low, high in pairs]
    unknown = [p for p in front.values() if form.defaults[p.name] is None and not p.optional]
    text = N_("This stock's history suggests no value for “{label}”. Enter the adopted one.")
    notes = [html.P(_(text, label=_(p.label)), className="muted") for p in unknown]
    return [*(control(form, parameter) for parameter in front.values()), *ranges, *notes]


def other_sliders(draft: DraftProcedure) -> Children:
    kind, form = draft.kind, draft.form
    values, front = form.values, len(_front(draft))
    own = [control(form, p) for p in kind.parameters[front:] if p.applies(values)]
    # A preset is given its largest rise and cut apart, so it needs no third slider for both.
    idle = ["max_change"] * (kind.is_preset and values.get("max_change") is None)
    limits = [control(form, p) for p in kind.limits if p.applies(values) and p.name not in idle]
    return own + [html.H2(_("Limits")), *limits] * bool(limits) or _("This kind has no others.")


def levers(stock: Stock, draft: DraftProcedure) -> Children:
    form = draft.form
    controls = [control(form, p) for p in draft.kind.levers if p.applies(form.values)]
    title = _("Small fish and fleets") if stock.size_limit else _("Fleets")
    return controls and [html.H2(title), *controls]
