"""The procedure on the sliders. It lives in the browser's choices until it is kept."""

from typing import Any

from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.style import style_of
from mse_app.ui.form import Form, form_choices
from mse_app.ui.screen import Screen
from mse_app.wording import procedure_name
from mse_app.workshop.items import Kept, present
from mse_core.parameter import split_settings
from mse_core.procedure.kind import Kind
from mse_core.procedure.kinds import KINDS
from mse_core.procedure.levers import resting_shares
from mse_core.procedure.procedure import Procedure, defaults, find_kind, make_procedure, unavailable


class DraftProcedure:
    """Each kind keeps its own slider positions, under `draft.KIND.PARAMETER`."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self.kind, self.form = screen.once("sliders", self._sliders)
        self.name = " ".join(screen.view.text("draft.name").split())

    def _sliders(self) -> tuple[Kind, Form]:
        view, stock = self._screen.view, self._screen.stock
        usable = [name for name, kind in KINDS.items() if not unavailable(stock, kind)]
        first = next((split_settings(text)[0] for text in stock.procedures), None)
        kind = find_kind(stock, view.one("draft.kind", usable, first))
        prefix, usual = f"draft.{kind.name}", defaults(stock, kind)
        return kind, Form(view, stock, prefix, kind.all_parameters, usual, resting_shares(stock))

    @property
    def editing(self) -> Kept | None:
        """The kept procedure that the sliders were loaded from, if they are to change it."""
        wanted, kept = self._screen.view.text("draft.editing"), self._screen.workshop.procedures
        return next((one for one in present(kept) if one.id == wanted), None)

    @property
    def procedure(self) -> Procedure:
        return self._screen.once(
            "draft", lambda: make_procedure(self._screen.stock, self.kind.name, self.form.values)
        )

    @property
    def entry(self) -> Entry:
        procedure, editing = self.procedure, self.editing
        serial = editing.serial if editing else self._screen.workshop.next_serial(Kept)
        name = procedure_name(self._screen.stock, procedure, self.name)
        return Entry("draft", name, procedure, style_of(self.kind.name, serial))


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
