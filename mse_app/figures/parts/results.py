"""What figures are drawn from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from mse_app.figures.parts.sheet import FigureSheet, Spec
from mse_app.figures.parts.style import Style
from mse_app.figures.parts.text import headed
from mse_app.i18n import _, ngettext, number
from mse_app.wording import scenario_text
from mse_core.procedure.procedure import Procedure
from mse_core.run import Run
from mse_core.stock.description import Stock
from mse_core.stock.scenario import Scenario


@dataclass(frozen=True)
class Entry:
    """A procedure as the room knows it. A proposal has a `tag`, which is written beside it.

    `short` is for crowded charts.
    """

    id: str
    name: str
    procedure: Procedure
    style: Style
    tag: str = ""
    short: str = ""

    def key(self, size: float, *, line: bool = False) -> tuple[str, Spec]:
        """Its entry in a legend."""
        look = {"marker": self.style.marker(size), "line": {"color": self.style.colour}}
        mode = "lines+markers" if line else "markers"
        return self.name, {"mode": mode, "legendgroup": self.id, **look}

    def draw(
        self, sheet: FigureSheet, panel: int, x: object, y: object, hover: str = "", **look: object
    ) -> None:
        """Adds a trace that gives its name on hover, and that its key in the legend hides."""
        sheet.add(panel, x, y, hover and headed(self.name, hover), legendgroup=self.id, **look)


@dataclass(frozen=True)
class Pool:
    """The scenarios behind one panel or one figure, each with a weight above zero."""

    scenarios: tuple[Scenario, ...]
    weights: Mapping[str, float]

    @classmethod
    def of(cls, scenario: Scenario) -> "Pool":
        return cls((scenario,), {scenario.name: 1})

    @property
    def only(self) -> Scenario | None:
        return self.scenarios[0] if len(self.scenarios) == 1 else None

    def marked(self, title: str) -> str:
        """The title of a panel that names no scenario, and so must itself tell of any stress."""
        stressed = any(scenario.stresses for scenario in self.scenarios)
        return _("{scenario} (stress test)", scenario=title).strip() if stressed else title

    def scenario(self, name: str) -> Scenario:
        return next(scenario for scenario in self.scenarios if scenario.name == name)


@dataclass(frozen=True)
class Results:
    """`runs[entry id][scenario name]`. While work goes on, runs are short or absent.

    `previews` counts the full assessments still to come, while shortcuts stand in for them.
    """

    stock: Stock
    scenarios: tuple[Scenario, ...]
    entries: tuple[Entry, ...]
    runs: dict[str, dict[str, Run]]
    replicates: int
    previews: int = 0

    @property
    def titles(self) -> list[str]:
        return [scenario_text(scenario) for scenario in self.scenarios]

    @property
    def each(self) -> list[Pool]:
        return [Pool.of(scenario) for scenario in self.scenarios]

    @property
    def drawable(self) -> list[Entry]:
        return [entry for entry in self.entries if self.runs[entry.id]]

    @property
    def ready(self) -> int:
        """How many replicates every procedure has."""
        return min(next((run.replicates for run in r.values()), 0) for r in self.runs.values())

    @property
    def complete(self) -> bool:
        return self.ready == self.replicates and not self.previews

    @property
    def note(self) -> str:
        if self.complete:
            return ""
        if self.previews:
            return _(
                "Provisional: quick previews stand in until the full assessments end "
                "({count} to come). The markers will move.",
                count=self.previews,
            )
        if not self.ready:
            return _("Provisional: some rules are still to come")
        return ngettext(
            "Provisional: {ready} of {count} future",
            "Provisional: {ready} of {count} futures",
            self.replicates,
            ready=number(self.ready),
        )

    def has_all(self, entry: Entry) -> bool:
        return any(run.replicates == self.replicates for run in self.runs[entry.id].values())

    def levelled(self) -> "Results":
        """With the same futures for every procedure, so that they can be compared in pairs."""
        if self.complete:
            return self
        runs = {
            entry_id: {name: run.select(slice(self.ready)) for name, run in own.items()}
            for entry_id, own in self.runs.items()
        }
        return replace(self, runs=runs)

    def cells(self, scenario: Scenario) -> Iterator[tuple[Entry, Run]]:
        for entry in self.entries:
            if run := self.runs[entry.id].get(scenario.name):
                yield entry, run
