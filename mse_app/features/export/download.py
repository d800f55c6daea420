"""What can be downloaded. The browser draws the pictures, and the server makes the file."""

import io
import zipfile
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from mse_app.export.html_report import as_html
from mse_app.export.pictures import FORMATS, SIZES, Size, finish
from mse_app.export.spreadsheets import Titled, as_csv, as_xlsx
from mse_app.export.word_report import as_word
from mse_app.features.export import report
from mse_app.figures.parts.sheet import Figure
from mse_app.i18n import _
from mse_app.limits import UnavailableError
from mse_app.ui import doubts
from mse_app.ui.captions import captioned
from mse_app.ui.screen import PendingError, Screen
from mse_app.ui.slots import CHARTS, offered
from mse_app.ui.tables import TABLES
from mse_app.ui.view import shareable
from mse_app.workshop.file import write_file
from mse_core.formats.folder.save import stock_zip
from mse_core.formats.tables.template import template_csv, template_xlsx
from mse_core.messages import InputError, unknown
from mse_core.names import slug

# By chart, as the browser drew them
Pictures: TypeAlias = Mapping[str, bytes]


@dataclass(frozen=True)
class Download:
    """A file, the charts that it needs drawn, and how it is built once they are."""

    file_name: str
    build: Callable[[Pictures], bytes]
    charts: Sequence[str] = ()
    form: str = "svg"
    size: Size = field(default_factory=lambda: SIZES["page"])


def chosen_size(screen: Screen) -> Size:
    return SIZES[screen.view.one("export.size", SIZES)]


def pictures_to_draw(screen: Screen, download: Download) -> list[dict[str, Any]]:
    """Of several charts, one that does not apply to this workshop is left out."""
    orders, pending = [], False
    for name in download.charts:
        try:
            figure = _standalone(screen, name, download.size)
        except PendingError:
            pending = True
            continue
        except InputError as error:
            if (
                len(download.charts) == 1
                or isinstance(error, UnavailableError)
                or screen.order.error
            ):
                raise
            continue
        png = download.form == "png"
        scale = download.size.magnification(figure) if png else 1
        options = {"format": "png" if png else "svg", "scale": scale}
        orders.append({"name": name, "figure": figure, "options": options})
    if pending or screen.unfinished:
        raise PendingError
    return orders


def _standalone(screen: Screen, name: str, size: Size) -> Figure:
    chart = CHARTS[name]
    _figure, caption = captioned(screen, chart, lambda: chart.draw(screen, size.canvas))
    return size.draw(lambda canvas: chart.draw(screen, canvas), _(chart.title), caption)


def _split(target: str, names: Collection[str], formats: Collection[str]) -> tuple[str, str]:
    name, _dot, form = target.rpartition(".")
    if name not in names:
        raise unknown("download", name, names)
    if form not in formats:
        raise unknown("format", form, formats)
    return name, form


def file_name(screen: Screen, ending: str) -> str:
    return f"{slug(screen.stock.name, 'stock', '-')}-{ending}"


def _chart(screen: Screen, target: str) -> Download:
    name, form = _split(target, [*offered(CHARTS, screen), "figures"], FORMATS)
    size = chosen_size(screen)

    def one(pictures: Pictures) -> bytes:
        return finish(pictures.get(name, b""), form, size)

    def archive(pictures: Pictures) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as folder:
            for chart in filter(pictures.__contains__, CHARTS):
                member = file_name(screen, f"{chart}.{form}")
                folder.writestr(member, finish(pictures[chart], form, size))
        return file.getvalue()

    if name == "figures":
        names = offered(CHARTS, screen)
        return Download(file_name(screen, "figures.zip"), archive, names, form, size)
    return Download(file_name(screen, target), one, [name], form, size)


def _table(screen: Screen, target: str) -> Download:
    name, form = _split(target, [*offered(TABLES, screen), "tables"], ("csv", "xlsx"))

    def titled(name: str) -> Titled:
        exhibit = TABLES[name]
        content, caption = captioned(screen, exhibit, lambda: exhibit.draw(screen))
        return Titled(_(exhibit.title), caption, content)

    if name == "tables":
        names = offered(TABLES, screen)
        sheets = list(map(titled, names))
        return Download(file_name(screen, "tables.xlsx"), lambda _pictures: as_xlsx(sheets))
    sheet = titled(name)
    warning = " ".join([sheet.table.warning, *doubts.in_print(screen)]).strip()
    warned = replace(sheet.table, warning=warning)
    return Download(
        file_name(screen, target),
        lambda _pictures: as_csv(warned) if form == "csv" else as_xlsx([sheet]),
    )


def _report(screen: Screen, target: str) -> Download:
    _name, ending = _split(target, ["report"], ("html", "docx"))
    form, write = ("svg", as_html) if ending == "html" else ("png", as_word)
    before, after = report.findings(screen), report.record(screen)

    def build(pictures: Pictures) -> bytes:
        finished = {name: finish(image, form, SIZES["page"]) for name, image in pictures.items()}
        return write(report.title(screen), [*before, *report.figures(screen, finished), *after])

    return Download(file_name(screen, target), build, report.chosen_charts(screen), form)


def _workshop(screen: Screen, _target: str) -> Download:
    # The file holds the ballots, and the truth behind a round that is still being played.
    screen.seat.check_facilitator()
    content = write_file(screen.workshop, shareable(screen.view.choices))
    return Download(file_name(screen, "workshop.json"), lambda _pictures: content)


def _stock(screen: Screen, target: str) -> Download:
    templates = {"template.csv": template_csv, "template.xlsx": template_xlsx}
    if target in templates:
        return Download(target, lambda _pictures: templates[target](_))
    return Download(
        file_name(screen, "stock.zip"),
        lambda _pictures: stock_zip(screen.stock, screen.workshop.later_years),
    )


DOWNLOADS: dict[str, Callable[[Screen, str], Download]] = {
    "chart": _chart,
    "table": _table,
    "report": _report,
    "workshop": _workshop,
    "stock": _stock,
}
