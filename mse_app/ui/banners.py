"""What everyone must know, at the top of every page."""

from collections.abc import Callable

from dash import dcc, html

from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.slots import Children, Reply, Target, action
from mse_app.ui.view import View
from mse_app.wording import stock_warnings
from mse_app.workshop.database import Database, Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import present
from mse_core.stock.description import Stock

# By the page that they lead to
_CALLS: dict[str, tuple[str, Callable[[Workshop, Seat], bool]]] = {}


def call_to(path: str, text: str, due: Callable[[Workshop, Seat], bool]) -> None:
    """While it is `due`, participants on any page are called to the one at `path`."""
    _CALLS[path] = text, due


def banners(
    seat: Seat, view: View, database: Database, workshop: Workshop, stock: Stock
) -> Children:
    missing = sorted({kept.missing_kind for kept in present(workshop.procedures)} - {""})
    absent = _(
        "Rules of the kind {kinds} are left out, because its Python file is not in this "
        "server's procedures folder. They come back when it is.",
        kinds=", ".join(missing),
    )
    warnings = " ".join(stock_warnings(stock) + [absent] * bool(missing))
    caveats = [html.P(warnings, className="warning caveat")] if warnings else []
    calls = [
        dcc.Link(_(text), href=path, className=f"button call to-{path[1:]}")
        for path, (text, due) in sorted(_CALLS.items(), reverse=True)
        if due(workshop, seat) and not seat.facilitator
    ]
    return [*_damage(seat, view, database), *caveats, *calls]


def _damage(seat: Seat, view: View, database: Database) -> list[Children]:
    """If the database was damaged, a participant needs only to know if their workshop went back."""
    account = database.damage
    if account is None or view.text("my.damage") == account.kept_in:
        return []
    said = account.sentences() if seat.facilitator else []
    if seat.workshop in account.restored:
        own = _("This workshop was restored from a backup. Check that your last changes are here.")
        said.insert(0, own)
    if not said:
        return []
    close = widgets.button(_("Close"), "seen-damage", account.kept_in, "small quiet")
    words = [html.P(html.B(said[0])), html.P(" ".join(said[1:]))]
    return [html.Div([*words, close], className="warning")]


@action("seen-damage", anyone=True)
def _seen(which: Target) -> Reply:
    return Reply(choose={"my.damage": which})
