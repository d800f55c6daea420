"""The procedure on the sliders. It lives in the browser's choices until it is kept."""

from typing import Any

from werkzeug.utils import cached_property

from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.style import YOURS
from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.form import Form, form_choices
from mse_app.ui.selection import Procedures
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_app.wording import procedure_name
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept, present
from mse_core.parameter import split_settings
from mse_core.performance.tuning import tunable
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.levers import resting_shares
from mse_core.procedure.procedure import Procedure, defaults, find_kind, make_procedure, unavailable
from mse_core.stock.description import Stock


class DraftProcedure(Provided):
    """Each kind keeps its own slider positions, under `draft.KIND.PARAMETER`."""

    view: View
    workshop: Workshop
    stock: Stock

    @cached_property
    def kind(self) -> Kind:
        view, stock = self.view, self.stock
        usable = [name for name, kind in KINDS.items() if not unavailable(stock, kind)]
        first = next((split_settings(text)[0] for text in stock.procedures), None)
        return find_kind(stock, view.one("draft.kind", usable, first))

    @cached_property
    def form(self) -> Form:
        view, stock, kind = self.view, self.stock, self.kind
        prefix, usual = f"draft.{kind.name}", defaults(stock, kind)
        return Form(
            view, stock, prefix, kind.all_parameters, usual, resting_shares(stock), live=True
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
        return make_procedure(self.stock, self.kind.name, self.form.values)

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
        "draft.kind": kind.name,
        "draft.name": name,
        "draft.editing": editing.id if editing else "",
        "draft.version": editing.version if editing else 0,
        **form_choices(f"draft.{kind.name}", kind.all_parameters, procedure.values),
    }
