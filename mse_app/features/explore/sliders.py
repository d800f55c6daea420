"""The controls of the rule on the sliders: the few that a room asks about first, and the rest."""

from dash import html

from mse_app.features.explore.draft import DraftProcedure
from mse_app.i18n import _, error_text
from mse_app.ui import widgets
from mse_app.ui.sliders import control, range_control
from mse_app.ui.slots import Children
from mse_core.parameter import Parameter
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.own import BUILT_IN
from mse_core.procedure.procedure import unavailable
from mse_core.stock.description import Stock


def kind_picker(stock: Stock, draft: DraftProcedure) -> Children:
    kind = draft.kind
    reasons = {name: r for name, other in KINDS.items() if (r := unavailable(stock, other))}
    options = {name: _(other.title) for name, other in KINDS.items()}
    picker = widgets.select("draft.kind", _("Kind"), options, kind.name, "wide", list(reasons))
    why = [_("Why some kinds cannot be chosen"), *map(error_text, reasons.values())]
    words = [_(kind.explanation), *[f"{why[0]}: {' '.join(why[1:])}"] * bool(reasons)]
    return html.Div(
        [picker, widgets.help_note(_(kind.title), " ".join(words))], className="slider-label"
    )


def _front(draft: DraftProcedure) -> tuple[Parameter, ...]:
    """A built-in rule's level and its two corners. Of anybody's own, the first four."""
    return draft.kind.parameters[: 3 if draft.kind.name in BUILT_IN else 4]


def main_sliders(draft: DraftProcedure) -> Children:
    form = draft.form
    front = {p.name: p for p in _front(draft) if p.applies(form.values)}
    pairs = [pair for pair in draft.kind.rule.ordered if front.keys() >= set(pair)]
    ranges = [range_control(form, front.pop(low), front.pop(high)) for low, high in pairs]
    return [*(control(form, parameter) for parameter in front.values()), *ranges]


def other_sliders(draft: DraftProcedure) -> Children:
    kind, form = draft.kind, draft.form
    others = [p for p in kind.all_parameters if p not in (*_front(draft), *kind.levers)]
    controls = [control(form, p) for p in others if p.applies(form.values)]
    return controls or _("This kind has no others.")


def levers(stock: Stock, draft: DraftProcedure) -> Children:
    form = draft.form
    controls = [control(form, p) for p in draft.kind.levers if p.applies(form.values)]
    title = _("Small fish and fleets") if stock.size_limit else _("Fleets")
    return controls and [html.H2(title), *controls]
