"""The Export tab: notes, the report, and all figures and tables."""

import dash
from dash import html

from mse_app.export.pictures import FORMATS
from mse_app.features.export import notes
from mse_app.features.export.contents import Contents
from mse_app.features.export.download import size_picker
from mse_app.features.export.summary import Chosen
from mse_app.i18n import _
from mse_app.tables.listing import statistics_table
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.results import KeptResults
from mse_app.ui.selection import Futures
from mse_app.ui.shell import folded, frame
from mse_app.ui.slots import Children, panel, panel_slot, plotly_loader
from mse_app.ui.tables import table
from mse_core.messages import N_
from mse_core.performance.period import Period, parse_period
from mse_core.stock.description import Stock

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
        widgets.download_button(_("Results for Slick"), "slick", "results.slick", "quiet"),
    ]
    left = [
        widgets.card(
            _("The report"),
            _("It opens with one page for those who decide, and ends with the methods."),
            panel_slot("report-bundles", "bundles"),
            panel_slot("report-rule", "row"),
            html.Div(reports, className="row"),
            folded(_("Choose each figure and table"), panel_slot("report-contents")),
        ),
        widgets.card(
            _("Figures"),
            _("Each has a caption. The size also applies to the menu of each chart."),
            html.Div([panel_slot("export-size"), *archives], className="row"),
        ),
    ]
    right = [
        widgets.card(
            _("Notes"),
            _("They follow the first page of the report."),
            panel_slot("note-form"),
            panel_slot("notes"),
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
panel("export-size")(size_picker)


@panel("report-rule")
def _rule(chosen: Chosen) -> Children:
    return chosen.picker()


@panel("report-bundles")
def _bundles(contents: Contents) -> Children:
    return contents.bundles()


@panel("report-contents")
def _contents(contents: Contents) -> Children:
    return contents.chips()


@panel("seed")
def _seed(futures: Futures) -> Children:
    return widgets.number_box("seed", futures.seed, label=_("Seed"), min=0, allowDecimal=False)


@table("statistics", N_("Every statistic"), printable=False)
def _statistics(stock: Stock, results: KeptResults, period: Period) -> Table:
    usual = [parse_period(stock, text) for text in stock.management.periods]
    periods = list(dict.fromkeys([*usual, period]))
    return statistics_table(results, periods)
