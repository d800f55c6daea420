"""The procedure on the sliders. It lives in the browser's choices until it is kept."""

from functools import lru_cache
from typing import Any

from werkzeug.utils import cached_property

from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.style import YOURS
from mse_app.i18n import _
from mse_app.rule_words import procedure_name
from mse_app.ui import widgets
from mse_app.ui.form import Form, form_choices
from mse_app.ui.selection import Procedures
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept, present
from mse_core.numerics.rounding import significant
from mse_core.parameter import split_settings
from mse_core.performance.tuning import tunable
from mse_core.procedure import builder
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.levers import resting_shares
from mse_core.procedure.limits import SIDES
from mse_core.procedure.names import PART_SEPARATOR
from mse_core.procedure.procedure import (
    Procedure,
    defaults,
    find_kind,
    make_procedure,
    slider_range,
    unavailable,
    with_fallback,
)
from mse_core.stock.description import Stock

# In place of a kind's name. No procedure can be called so.
BUILT = PART_SEPARATOR
PART_CHOICES = ("draft.reads", "draft.shape", "draft.sets")


@lru_cache(maxsize=32)
def _usable_kinds(stock: Stock, kinds: tuple[Kind, ...]) -> list[str]:
    return [*(kind.name for kind in kinds if not unavailable(stock, kind)), BUILT]


@lru_cache(maxsize=200)
def usable_parts(stock: Stock, reads: str) -> tuple[list[str], ...]:
    """What the stock's data let a rule read, the shapes, and what a rule that `reads` can set."""
    readings = [n for n in builder.READINGS if not unavailable(stock, builder.simplest(n))]
    outputs = [
        name for name in builder.OUTPUTS if name != "f" or builder.READINGS[reads].knows_fmsy
    ]
    return readings, list(builder.SHAPES), outputs


def _kind_choices(name: str) -> dict[str, str]:
    if not builder.is_built(name):
        return {"draft.kind": name}
    return {"draft.kind": BUILT, **dict(zip(PART_CHOICES, builder.parts_of(name), strict=True))}


def _resting(stock: Stock, kind: Kind) -> dict[str, float]:
    """Where settings that are off lie, ready to be switched on."""
    usual = dict.fromkeys((*SIDES, "phase_in_rise"), 0.2) | {
        "phase_in_cut": 0.1,
        "min_change": 0.05,
    }
    usual["last_quota"] = significant(stock.last_catch, 6)
    resting = {p.name: usual[p.name] for p in kind.limits if p.name in usual}
    for p in kind.parameters:
        if p.name == "close_below" and not p.own:
            _low, high, step = slider_range(stock, p)
            resting[p.name] = significant(step * round(high / step / 8))
    return resting


class DraftProcedure(Provided):
    """Each kind keeps its own slider positions, under `draft.KIND.PARAMETER`.

    They start at the rule in force, if there is one.
    """

    view: View
    workshop: Workshop
    stock: Stock
    procedures: Procedures

    @cached_property
    def kind(self) -> Kind:
        view, stock, in_force = self.view, self.stock, self.procedures.in_force
        usual = in_force.procedure.kind.name if in_force else None
        usual = usual or next((split_settings(text)[0] for text in stock.procedures), None)
        start = _kind_choices(usual) if usual else {}
        usable = _usable_kinds(stock, tuple(KINDS.values()))
        name = view.one("draft.kind", usable, start.get("draft.kind"))
        if name == BUILT:
            parts: list[str] = []
            for place, choice in enumerate(PART_CHOICES):
                options = usable_parts(stock, parts[0] if parts else "mean")[place]
                first = start.get(choice)
                parts.append(view.one(choice, options, first if first in options else None))
            name = PART_SEPARATOR.join(parts)
        return find_kind(stock, name)

    @cached_property
    def form(self) -> Form:
        view, stock, kind = self.view, self.stock, self.kind
        in_force = self.procedures.in_force
        starts_there = in_force and in_force.procedure.kind.name == kind.name
        suggested = defaults(stock, kind)
        usual = in_force.procedure.values if in_force and starts_there else suggested
        prefix, resting = f"draft.{kind.name}", resting_shares(stock) | _resting(stock, kind)
        resting = {name: value for name, value in resting.items() if usual.get(name) is None}
        return Form(
            view, stock, prefix, kind.all_parameters, usual, resting, live=True, suggested=suggested
        )

    @property
    def name(self) -> str:
        return " ".join(self.view.text("draft.name").split())

    @property
    def editing(self) -> Kept | None:
        """The kept procedure that the sliders were loaded from, if they are to change it."""
        wanted, kept = self.view.text("draft.editing"), self.workshop.procedures
        return next((one for one in present(kept) if one.id == wanted), None)

    @cached_property
    def procedure(self) -> Procedure:
        return make_procedure(
            self.stock, self.kind.name, with_fallback(self.kind, self.form.values)
        )

    @property
    def entry(self) -> Entry:
        name = procedure_name(self.stock, self.procedure, self.name)
        return Entry("draft", name, self.procedure, YOURS)


class Candidates(Provided):
    """For a choice of one procedure: a kept one, or the one on the sliders."""

    view: View
    procedures: Procedures
    draft: DraftProcedure

    def chosen(self, choice: str, default: Entry | None = None) -> Entry:
        """With no `default`, at first one with a setting to vary."""
        kept, highlighted = self.procedures.kept, self.procedures.highlighted
        varied = [entry for entry in highlighted if tunable(entry.procedure)]
        usual = next(
            (entry.id for entry in ([default] if default else varied or highlighted)), None
        )
        chosen = self.view.one(choice, self._options, usual)
        return next((entry for entry in kept if entry.id == chosen), None) or self.draft.entry

    def picker(self, choice: str, label: str = "", default: Entry | None = None) -> Children:
        label = label or _("Rule")
        return widgets.select(choice, label, self._options, self.chosen(choice, default).id)

    @property
    def _options(self) -> dict[str, str]:
        kept = {entry.id: entry.name for entry in self.procedures.kept}
        return kept | {"draft": _("The one on the sliders")}


def draft_choices(
    procedure: Procedure, name: str = "", editing: Kept | None = None
) -> dict[str, Any]:
    """The choices that put a procedure on the sliders."""
    kind = procedure.kind
    return {
        **_kind_choices(kind.name),
        "draft.name": name,
        "draft.editing": editing.id if editing else "",
        "draft.version": editing.version if editing else 0,
        **form_choices(f"draft.{kind.name}", kind.all_parameters, procedure.values),
    }
