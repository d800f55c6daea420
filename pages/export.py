"""The Export tab: notes, the report, and all figures and tables."""

import dash
from dash import html

from mse_app.export.pictures import FORMATS, SIZES
from mse_app.features.export import notes, report
from mse_app.i18n import _
from mse_app.tables.listing import statistics_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.screen import Screen
from mse_app.ui.shell import frame
from mse_app.ui.slots import CHARTS, Children, offered, panel, panel_slot, plotly_loader
from mse_app.ui.tables import TABLES, table
from mse_core.messages import N_
from mse_core.performance.period import parse_period

dash.register_page(
    __name__,
    path="/export",
    name=N_("Report and figures"),
    order=80,
    tab="export",
    tab_name=N_("Export"),
)


def layout(**_query: object) -> Children:
    reports = [
        widgets.download_button(_("Report as a web page"), "report", "report.html"),
        widgets.download_button(_("Report for Word"), "report", "report.docx"),
    ]
    archives = [
        widgets.download_button(
            _("All as {format}", format=form.upper()), "chart", f"figures.{form}", "quiet"
        )
        for form in FORMATS
    ]
    sheets = [
        widgets.download_button(_("All tables for Excel"), "table", "tables.xlsx", "quiet"),
        widgets.download_button(_("Every statistic as CSV"), "table", "statistics.csv", "quiet"),
    ]
    left = [
        widgets.card(
            _("The report"),
            _("Objectives, funnel, scenarios, procedures, your notes, and how to repeat the run."),
            html.Div(reports, className="row"),
            panel_slot("report-contents"),
        ),
        widgets.card(
            _("Figures"),
            _("Each has a caption. The size also applies to the buttons on each chart."),
            html.Div([panel_slot("export-size"), *archives], className="row"),
        ),
    ]
    right = [
        widgets.card(
            _("Notes"), _("They open the report."), panel_slot("note-form"), panel_slot("notes")
        ),
        widgets.card(
            _("Tables"), _("Numbers for your own analysis."), html.Div(sheets, className="row")
        ),
        widgets.card(
            _("Random futures"),
            _("The same seed gives the same results anywhere. Another shows what is luck."),
            panel_slot("seed", "row"),
        ),
    ]
    columns = html.Div([html.Div(left), html.Div(right)], className="halves")
    return frame(__name__, columns, plotly_loader(), bar="period-bar")


panel("note-form")(notes.note_form)
panel("notes")(notes.note_list)


@panel("report-contents")
def _contents(screen: Screen) -> Children:
    charts = {name: _(CHARTS[name].title) for name in offered(CHARTS, screen)}
    tables = {name: _(TABLES[name].title) for name in report.optional_tables(screen)}
    return [
        widgets.chips("report.charts", _("Figures"), charts, report.chosen_charts(screen)),
        widgets.chips("report.tables", _("Tables"), tables, report.chosen_tables(screen)),
    ]


@panel("export-size")
def _size(screen: Screen) -> Children:
    sizes = {name: _(size.label) for name, size in SIZES.items()}
    return widgets.select("export.size", _("Size"), sizes, screen.view.one("export.size", sizes))


@panel("seed")
def _seed(screen: Screen) -> Children:
    return widgets.number_box("seed", screen.seed, label=_("Seed"), min=0, allowDecimal=False)


@table("statistics", N_("Every statistic"), printable=False)
def _statistics(screen: Screen) -> Table:
    usual = [parse_period(screen.stock, text) for text in screen.stock.management.periods]
    periods = list(dict.fromkeys([*usual, screen.period]))
    return statistics_table(screen.results(screen.entries), periods)
