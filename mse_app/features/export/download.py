"""What can be downloaded. The browser draws the pictures, and the server makes the file."""

import io
import zipfile
from collections.abc import Collection
from dataclasses import replace

from mse_app.export.blocks import ChartPlace
from mse_app.export.html_report import as_html
from mse_app.export.pictures import FORMATS, SIZES, finish
from mse_app.export.spreadsheets import as_csv, as_xlsx
from mse_app.export.word_report import as_word
from mse_app.features.export import report
from mse_app.features.export.contents import Contents
from mse_app.features.export.summary import title
from mse_app.grid_words import cell_words, is_cell
from mse_app.i18n import _
from mse_app.rule_words import procedure_settings
from mse_app.ui import widgets
from mse_app.ui.doubts import Doubts, troubles
from mse_app.ui.exhibits import Download, Exhibits, Pictures, download
from mse_app.ui.results import KeptResults, PendingError
from mse_app.ui.selection import Scenarios
from mse_app.ui.slots import CHARTS, Children, Target
from mse_app.ui.tables import TABLES
from mse_app.ui.view import View, shareable
from mse_app.wording import quantity, stock_warnings, stress_caption
from mse_app.workshop.database import Seat
from mse_app.workshop.document import Workshop
from mse_app.workshop.file import write_file
from mse_core.formats.folder.save import stock_zip
from mse_core.formats.slick import Named
from mse_core.formats.tables.template import template_csv, template_xlsx
from mse_core.messages import unknown
from mse_core.names import slug
from mse_core.performance.period import Period, parse_period
from mse_core.performance.slick import SlickResults
from mse_core.procedure.procedure import Procedure
from mse_core.stock.description import Stock


def size_picker(view: View) -> Children:
    sizes = {name: _(size.label) for name, size in SIZES.items()}
    return widgets.pick(view, "export.size", _("Size"), sizes)


def _split(target: str, names: Collection[str], formats: Collection[str]) -> tuple[str, str]:
    name, _dot, form = target.rpartition(".")
    if name not in names:
        raise unknown("download", name, names)
    if form not in formats:
        raise unknown("format", form, formats)
    return name, form


def file_name(stock: Stock, ending: str) -> str:
    return f"{slug(stock.name, 'stock', '-')}-{ending}"


@download("chart")
def _chart(view: View, stock: Stock, exhibits: Exhibits, target: Target) -> Download:
    name, form = _split(target, [*exhibits.offered(CHARTS), "figures"], FORMATS)
    size = SIZES[view.one("export.size", SIZES)]

    def one(pictures: Pictures) -> bytes:
        return finish(pictures.get(name, b""), form, size)

    def archive(pictures: Pictures) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as folder:
            for chart in filter(pictures.__contains__, CHARTS):
                member = file_name(stock, f"{chart}.{form}")
                folder.writestr(member, finish(pictures[chart], form, size))
        return file.getvalue()

    if name == "figures":
        names = exhibits.offered(CHARTS)
        return Download(file_name(stock, "figures.zip"), archive, names, form, size)
    return Download(file_name(stock, target), one, [name], form, size)


@download("table")
def _table(stock: Stock, doubts: Doubts, exhibits: Exhibits, target: Target) -> Download:
    name, form = _split(target, [*exhibits.offered(TABLES), "tables"], ("csv", "xlsx"))

    if name == "tables":
        names = exhibits.offered(TABLES)
        sheets = list(map(exhibits.table, names))
        return Download(file_name(stock, "tables.xlsx"), lambda _pictures: as_xlsx(sheets))
    sheet = exhibits.table(name)
    warning = " ".join([sheet.table.warning, *doubts.in_print()]).strip()
    warned = replace(sheet.table, warning=warning)
    return Download(
        file_name(stock, target),
        lambda _pictures: as_csv(warned) if form == "csv" else as_xlsx([sheet]),
    )


@download("report")
def _report(stock: Stock, exhibits: Exhibits, contents: Contents, target: Target) -> Download:
    _name, ending = _split(target, ["report"], ("html", "docx"))
    form, write = ("svg", as_html) if ending == "html" else ("png", as_word)
    planned = report.plan(exhibits, contents)
    charts = [block.name for block in planned if isinstance(block, ChartPlace)]

    def build(pictures: Pictures) -> bytes:
        finished = {name: finish(image, form, SIZES["page"]) for name, image in pictures.items()}
        return write(title(stock), report.with_pictures(planned, finished))

    return Download(file_name(stock, target), build, charts, form)


@download("slick")
def _slick(results: KeptResults, period: Period, scenarios: Scenarios, doubts: Doubts) -> Download:
    if not results.complete:
        raise PendingError
    stock, entries = results.stock, results.entries
    usual = [parse_period(stock, text) for text in stock.management.periods]
    under_stress = stress_caption(stock, scenarios.stresses.applied)
    if scenarios.grid:
        caption = _("Slick counts all scenarios equally. The grid's weights are in their labels.")
        under_stress.append(caption)
    total = sum(scenarios.weights.values())
    shares = {n: quantity(stock, weight / total, "%") for n, weight in scenarios.weights.items()}
    slick = SlickResults(
        stock,
        [
            one.replace(label=f"{cell_words(one)} · {shares[one.name]}") if is_cell(one) else one
            for one in results.scenarios
        ],
        [Named(e.short or e.name, e.name, _described(stock, e.procedure)) for e in entries],
        [results.runs[entry.id] for entry in entries],
        [*(other for other in usual if other != period), period],
        [*stock_warnings(stock), *under_stress, *doubts.in_print(), *troubles(results)],
        [entry.style.colour for entry in entries],
        _,
    )
    return Download(file_name(stock, "results.slick"), lambda _pictures: slick.as_bytes())


def _described(stock: Stock, procedure: Procedure) -> str:
    return "; ".join([_(procedure.kind.title), *procedure_settings(stock, procedure)])


@download("workshop")
def _workshop(seat: Seat, view: View, workshop: Workshop, stock: Stock) -> Download:
    # The file holds the ballots, and the truth behind a round that is still being played.
    seat.check_facilitator()
    content = write_file(workshop, shareable(view.choices))
    return Download(file_name(stock, "workshop.json"), lambda _pictures: content)


@download("stock")
def _stock(workshop: Workshop, stock: Stock, target: Target) -> Download:
    templates = {"template.csv": template_csv, "template.xlsx": template_xlsx}
    if target in templates:
        return Download(target, lambda _pictures: templates[target](_))
    return Download(
        file_name(stock, "stock.zip"),
        lambda _pictures: stock_zip(stock, workshop.later_years),
    )
