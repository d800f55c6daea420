"""Choose the fishery: a built-in one, one from a person's own files, or a sketch."""

from collections.abc import Iterable

import dash
from dash import html

from mse_app.features.own_stock import assessed
from mse_app.features.own_stock.making import OwnStock
from mse_app.features.own_stock.uploads import UPLOADS, Unpicked
from mse_app.figures import history, own_data
from mse_app.figures.assessed import comparison_figure, curves_figure
from mse_app.figures.parts.sheet import Canvas, Figure
from mse_app.findings import past
from mse_app.findings.assessed import agreement, curves
from mse_app.i18n import _, note_text
from mse_app.tables.assessed import comparison_table
from mse_app.tables.own_data import diagnostics_table, reading_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.asker import Person
from mse_app.ui.lists import item_row
from mse_app.ui.results import PendingError
from mse_app.ui.selection import Futures
from mse_app.ui.shell import frame, more_settings, sidebar
from mse_app.ui.slots import (
    Children,
    Files,
    Provided,
    Reply,
    Target,
    action,
    chart,
    chart_slot,
    panel,
    panel_slot,
)
from mse_app.ui.tables import table, table_slot
from mse_app.ui.view import View
from mse_app.ui.widgets import translated
from mse_app.wording import quantity
from mse_app.workshop.database import Database, Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.stock_files import uploaded_stock
from mse_core.formats.files import read_files
from mse_core.formats.folder.load import builtin_stocks, load_stock
from mse_core.formats.ices.reader import ScenariosOrOneError
from mse_core.formats.reading import Reading
from mse_core.formats.registry import program_names
from mse_core.formats.tables.stocks import ALL, PickNeededError
from mse_core.importing.series import check_has_series
from mse_core.messages import N_, InputError, unknown
from mse_core.operating.model import OperatingModel, operating_model
from mse_core.stock.description import Stock
from mse_core.stock.later import LaterYears
from mse_core.stock.note import Note

dash.register_page(
    __name__, path="/fishery", name=N_("Change the fishery"), order=11, tab="scenarios"
)

_DECIMALS = {"-": N_("Find out"), "point": N_("Point: 1.5"), "comma": N_("Comma: 1,5")}


def layout(**_query: object) -> Children:
    left = [panel_slot("own-form"), more_settings("own-more")]
    right = [
        panel_slot("own-outcome", live=True),
        chart_slot("own-assessment", 260),
        table_slot("own-figures"),
        chart_slot("own-curves", 280),
        panel_slot("own-columns"),
        chart_slot("own-data", 220),
        chart_slot("own-fit", 240),
        chart_slot("own-history", 300),
        table_slot("own-diagnostics"),
        panel_slot("own-notes", live=True),
        table_slot("own-table"),
    ]
    return frame(__name__, panel_slot("fishery-ways"), sidebar(left, right, "making"), bar=None)


@panel("fishery-ways")
def _ways(seat: Seat, view: View, own: OwnStock) -> Children:
    if not seat.facilitator:
        return html.P(_("Only the facilitator can do that."), className="lead")
    if own.started:
        return None
    if own.unpicked:
        return _which_stock(view, own.unpicked)
    rows = []
    for name in builtin_stocks():
        stock = load_stock(name)
        words = [html.B(_(stock.title)), html.Small(_(stock.source))]
        rows.append(item_row(name, _(stock.title), words, [(_("Use"), "use-stock")]))
    files = [
        widgets.upload_button(_("Choose files"), "upload-stock", "*"),
        widgets.pick(view, "own.decimal", _("Decimal mark"), translated(_DECIMALS)),
    ]
    templates = [
        widgets.download_button(_("Template for Excel"), "stock", "template.xlsx", "quiet small"),
        widgets.download_button(_("Template as CSV"), "stock", "template.csv", "quiet small"),
    ]
    *programs, last = program_names(tables=True)
    upload = widgets.card(
        _("From your own files"),
        _(
            "An assessment, or catches by year with any indices and ages, as CSV, text or Excel. "
            "{programs} and {last} files work, and so does a saved stock. Choose them all at "
            "once, or drop them on the page.",
            programs=", ".join(programs),
            last=last,
        ),
        html.Div(files, className="row"),
        html.Div(templates, className="row"),
    )
    sketch = widgets.card(
        _("From a sketch"),
        _("No data? Describe the fish and its past in a few figures. The history is illustrative."),
        widgets.button(_("Sketch a fishery"), "start-sketch", css="quiet"),
    )
    built_in = widgets.card(
        _("Built in"),
        _("Changing the fishery starts a new workshop. The present one is kept, under Files."),
        html.Ul(rows, className="list"),
    )
    return html.Div([html.Div([upload, sketch]), built_in], className="halves")


def _which_stock(view: View, unpicked: Unpicked) -> Children:
    options = {name: name for name in unpicked.options}
    words = _("These files hold several stocks or assessments. Type to search the list.")
    if unpicked.as_scenarios:
        options[ALL] = _("All of them, as scenarios of one stock")
    elif ALL in options:
        options[ALL] = _("Add them together, as one stock")
        words = _("These may be several stocks, or parts of one. Pick one, or add them together.")
    chosen = view.one("own.pick", options, "")
    label = _("Stock")
    picker = widgets.select("own.pick", label, options, chosen, searchable=True, limit=200)
    buttons = [
        widgets.button(_("Read it"), "pick-stock"),
        widgets.button(_("Cancel"), "forget", "own.", "quiet"),
    ]
    return widgets.card(_("Which stock?"), words, html.Div([picker, *buttons], className="row"))


class _Mover(Provided):
    person: Person
    database: Database
    futures: Futures

    def move_to(self, stock: Stock, later: LaterYears | None = None) -> Reply:
        workshop = Workshop.start(stock, later)
        workshop.check_whole()
        self.database.start_over(self.person, workshop)
        notice = _("Now showing {stock}.", stock=_(stock.title))
        choices = {"replicates": str(self.futures.count)}
        return Reply(reset=True, choose=choices, go="/", notice=notice)


@action("use-stock")
def _use(mover: _Mover, name: Target) -> Reply:
    # A name from a browser is never taken for a folder on the server.
    if name not in builtin_stocks():
        raise unknown("stock", name, builtin_stocks())
    return mover.move_to(load_stock(name))


@action("upload-stock", large=True)
def _upload(person: Person, view: View, files: Files, mover: _Mover) -> Reply:
    if folder := uploaded_stock(files):
        return mover.move_to(*folder)
    decimal = view.one("own.decimal", _DECIMALS)
    return _read(person, list(files.items()), None if decimal == "-" else decimal)


@action("pick-stock")
def _pick(person: Person, view: View, own: OwnStock) -> Reply:
    if (unpicked := own.unpicked) is None:
        raise InputError("The server no longer has those files. Choose them again.")
    if not (pick := view.one("own.pick", unpicked.options, "")):
        raise InputError("Pick a stock from the list first.")
    return _read(person, unpicked.files, unpicked.decimal, pick)


def _read(
    person: Person, files: list[tuple[str, bytes]], decimal: str | None, pick: str | None = None
) -> Reply:
    upload: Reading | Unpicked
    try:
        upload = read_files(files, decimal, pick)
        if not (upload.stock or upload.draws or upload.assessments):
            check_has_series(upload)
    except PickNeededError as question:
        upload = Unpicked(
            files, decimal, question.options, isinstance(question, ScenariosOrOneError)
        )
    UPLOADS.put(person, upload)
    return Reply(forget=("own.",), choose={"own.way": "files"}, go="/fishery")


@action("start-sketch")
def _sketch() -> Reply:
    return Reply(forget=("own.",), choose={"own.way": "sketch"})


@action("use-own-stock")
def _use_own(mover: _Mover, own: OwnStock) -> Reply:
    if not own.started:
        raise InputError("The server no longer has those files. Choose them again.")
    return mover.move_to(own.built.stock)


@panel("own-form")
def _form(own: OwnStock) -> Children:
    if not own.started:
        return None
    cancel = widgets.button(_("Cancel"), "forget", "own.", "quiet small")
    hint = html.Small(_("A grey figure is a default. Type over it if you know better."))
    if _is_compared(own):
        hint = html.Small(_("The fish, their past and their fishing are the assessment's own."))
    elif own.assessments:
        hint = html.Small(_("Numbers at age, recruits and history from our own cohort analysis."))
    title = html.Div([html.H2(_("The fish")), cancel], className="split tight")
    return [title, hint, *own.form_controls()[0]]


@panel("own-more")
def _more(own: OwnStock) -> Children:
    return own.form_controls()[1] if own.started else None


@panel("own-columns")
def _columns(own: OwnStock) -> Children:
    controls = own.column_controls()
    return [html.H2(_("Which column is which")), *controls] if controls else None


def _texts(notes: Iterable[Note]) -> list[str]:
    return [note_text(note) for note in notes]


@panel("own-outcome")
def _outcome(own: OwnStock) -> Children:
    if not own.started:
        return None
    if question := own.question:
        return widgets.headline(*question)
    try:
        built = own.built
    except PendingError:
        if _is_compared(own):
            return widgets.headline(_("Replaying the assessment…"))
        return widgets.headline(_("Fitting the model to the history…"))
    stock, found = built.stock, built.diagnostics

    def estimate(value: float, ends: tuple[float, float] | None, unit: str) -> str:
        best, *rest = (quantity(stock, float(f"{x:.3g}"), unit) for x in (value, *(ends or ())))
        if not rest:
            return best
        return _("{value} (likely {low} to {high})", value=best, low=rest[0], high=rest[1])

    verdict = _("The fit converged") if found.converged else _("The fit did not converge")
    unit = _(stock.spawning_label) if stock.spawning_unit else "stock"
    headline = widgets.headline(
        agreement(stock) if own.assessments else verdict,
        _(
            "Unfished stock: {b0}. Share left in {year}: {now}.",
            b0=estimate(found.b0, found.b0_range, unit),
            year=stock.last_year,
            now=estimate(found.depletion, found.depletion_range, "%"),
        ),
    )
    use = widgets.button(_("Use this fishery"), "use-own-stock")
    warnings = _texts(note for note in built.notes if note.warning)
    return [
        html.Div([headline, use], className="split outcome"),
        *(html.P(text, className="warning") for text in warnings),
    ]


@panel("own-notes")
def _notes(own: OwnStock) -> Children:
    if not own.ready:
        return None
    if own.assessments:
        return assessed.note_list(note for note in own.built.notes if not note.warning)
    texts = _texts(note for note in own.built.notes if not (note.warning or note.parameter))
    return [html.H2(_("What was assumed")), html.Ul(list(map(html.Li, texts)))] if texts else None


def _is_read(own: OwnStock) -> bool:
    return own.uploaded is not None and not own.assessments


def _is_replayed(own: OwnStock) -> bool:
    return bool(own.assessments)


def _is_compared(own: OwnStock) -> bool:
    return any(not assessment.made_here for assessment in own.assessments)


def _is_built(own: OwnStock) -> bool:
    return own.ready


def _is_fitted(own: OwnStock) -> bool:
    return own.ready and _is_read(own)


_READ, _BUILT, _FITTED, _REPLAYED, _COMPARED = (
    {"exportable": False, "applies": test}
    for test in (_is_read, _is_built, _is_fitted, _is_replayed, _is_compared)
)


@chart("own-assessment", assessed.COMPARISON, assessed.COMPARISON_READING, **_COMPARED)
def _assessment(own: OwnStock, canvas: Canvas) -> Figure:
    return comparison_figure(own.built.stock, canvas)


@table("own-figures", assessed.FIGURES, **_COMPARED)
def _figures(own: OwnStock) -> Table:
    return comparison_table(own.built.stock)


def _curves_finding(own: OwnStock) -> str:
    return curves(own.built.stock)


@chart("own-curves", assessed.CURVES, assessed.CURVES_READING, finding=_curves_finding, **_REPLAYED)
def _curves(own: OwnStock, canvas: Canvas) -> Figure:
    return curves_figure(own.built.stock, canvas)


def _reading(own: OwnStock) -> Reading:
    return own.reading or Reading()


def _data_finding(own: OwnStock) -> str:
    return past.years_read(_reading(own))


@chart(
    "own-data",
    N_("What was read"),
    N_("Check that it looks like your data."),
    finding=_data_finding,
    **_READ,
)
def _data(own: OwnStock, canvas: Canvas) -> Figure:
    return own_data.reading_figure(_reading(own), canvas)


@table("own-table", N_("What was read, by year"), **_READ)
def _table(own: OwnStock) -> Table:
    return reading_table(_reading(own))


def _fit_finding(own: OwnStock) -> str:
    return past.misfit(own.built.diagnostics.series)


@chart(
    "own-fit",
    N_("The fit"),
    N_("The line should run through the dots."),
    finding=_fit_finding,
    **_FITTED,
)
def _fit(own: OwnStock, canvas: Canvas) -> Figure:
    return own_data.fit_figure(own.built.diagnostics.series, canvas)


@table("own-diagnostics", N_("How well it fits"), **_FITTED)
def _diagnostics(own: OwnStock) -> Table:
    return diagnostics_table(own.built.diagnostics)


def _models(own: OwnStock) -> list[OperatingModel]:
    stock = own.built.stock
    return [operating_model(stock, scenario) for scenario in stock.scenarios]


def _history_finding(own: OwnStock) -> str:
    return past.stock_now(_models(own))


@chart(
    "own-history",
    N_("The starting scenarios"),
    N_("Spawning fish in each scenario, against the zones of Canadian policy. Higher is better."),
    finding=_history_finding,
    **_BUILT,
)
def _history(own: OwnStock, canvas: Canvas) -> Figure:
    return history.stock_history_figure(_models(own), canvas)
