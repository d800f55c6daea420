"""What goes into the report: one of a few bundles, or any figures and tables."""

from dash import html

from mse_app.i18n import _
from mse_app.ui import widgets
from mse_app.ui.exhibits import Exhibits
from mse_app.ui.slots import CHARTS, Children, Provided, Reply, Target, action, aria, page_of
from mse_app.ui.tables import TABLES
from mse_app.ui.view import View
from mse_core.messages import N_

CHECK_TABLES = ("check-values", "check-scenarios", "later-years")

_BUNDLES = {
    "used": (
        N_("What we did"),
        N_("The first page, your notes, the verdicts, and figures from the tabs that you opened."),
    ),
    "brief": (
        N_("One page"),
        N_("The chosen rule, its card, one chart, the vote and the cautions."),
    ),
    "full": (
        N_("For reviewers"),
        N_("All of that, with the main figures and tables of every tab."),
    ),
}
_MAIN = (
    *("stock-history", "two-rules", "kite", "stock-projection", "catch-projection", "check"),
    *("scorecard-weighted", "scorecard-worst"),
)
# These take long or answer a special question, so they go in only if their page was opened.
_SPECIAL = (
    "/stress",
    "/breaking-points",
    "/survey",
    "/decision-table",
    "/rebuilding",
    "/fleets",
    "/zones",
    "/ranges",
    "/rules",
)


class Contents(Provided):
    """`assets/screen.js` notes each page that is opened, in the choice `opened`."""

    view: View
    exhibits: Exhibits

    @property
    def bundle(self) -> str:
        return self.view.one("report.bundle", _BUNDLES)

    @property
    def one_page(self) -> bool:
        return self.bundle == "brief" and not (self.charts or self.tables)

    @property
    def charts(self) -> list[str]:
        offered = self.exhibits.offered(CHARTS)
        usual = [name for name in offered if self._in_bundle(name, page_of(CHARTS[name])["path"])]
        return self.view.several("report.charts", offered, usual)

    @property
    def tables(self) -> list[str]:
        offered = self._optional_tables
        usual = [name for name in offered if self._in_bundle(name, page_of(TABLES[name])["path"])]
        return self.view.several("report.tables", offered, usual)

    def bundles(self) -> Children:
        changed = any(f"report.{part}" in self.view.choices for part in ("charts", "tables"))
        return [
            widgets.button(
                [html.B(_(label)), html.Small(_(words))],
                "bundle",
                name,
                "quiet",
                **aria(pressed=str(name == self.bundle and not changed).lower()),
            )
            for name, (label, words) in _BUNDLES.items()
        ]

    def chips(self) -> Children:
        charts = {name: _(CHARTS[name].title) for name in self.exhibits.offered(CHARTS)}
        tables = {name: _(TABLES[name].title) for name in self._optional_tables}
        return [
            widgets.chips("report.charts", _("Figures"), charts, self.charts),
            widgets.chips("report.tables", _("Tables"), tables, self.tables),
        ]

    @property
    def _optional_tables(self) -> list[str]:
        always: tuple[str, ...] = (
            "verdicts",
            "funnel",
            "reference-points",
            "release-readings",
            *CHECK_TABLES,
        )
        always += ("assessment-figures", "robustness")
        return [n for n in self.exhibits.offered(TABLES) if TABLES[n].printable and n not in always]

    def _in_bundle(self, name: str, path: str) -> bool:
        if self.bundle == "brief":
            return False
        opened = self.view.several("opened", [path], [])
        return (name in _MAIN and bool(opened or self.bundle == "full")) or bool(
            opened and path in _SPECIAL
        )


@action("bundle", anyone=True)
def _bundle(name: Target) -> Reply:
    return Reply(forget=("report.charts", "report.tables"), choose={"report.bundle": name})
