"""What figures are drawn from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mse_app.figures.parts.sheet import FigureSheet, Spec
from mse_app.figures.parts.style import Style
from mse_app.figures.parts.text import headed
from mse_app.grid_words import is_stressed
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
    """The scenarios behind one panel or one figure, each with a weight above zero.

    Those that share a level of a grid's factor have the words for that `level`.
    """

    scenarios: tuple[Scenario, ...]
    weights: Mapping[str, float]
    level: str = ""

    @classmethod
    def of(cls, scenario: Scenario) -> "Pool":
        return cls((scenario,), {scenario.name: 1})

    @property
    def only(self) -> Scenario | None:
        return self.scenarios[0] if len(self.scenarios) == 1 else None

    @property
    def name(self) -> str:
        """Of a level, or of a lone scenario."""
        return self.level or self.scenarios[0].name

    @property
    def title(self) -> str:
        """The same, at length."""
        return self.marked(self.level) if self.level else scenario_text(self.scenarios[0])

    def marked(self, title: str) -> str:
        """The title of a panel that names no scenario, and so must itself tell of any stress."""
        stressed = any(map(is_stressed, self.scenarios))
        return _("{scenario} (stress test)", scenario=title).strip() if stressed else title

    def scenario(self, name: str) -> Scenario:
        return next(scenario for scenario in self.scenarios if scenario.name == name)


@dataclass(frozen=True)
class Grouping:
    """A grid's reference cells: their `weights`, and their names under the words for each level."""

    weights: Mapping[str, float] = field(default_factory=dict)
    levels: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def weights_of(self, scenarios: Sequence[Scenario]) -> dict[str, float]:
        """The whole grid counts as much as any other scenario."""
        return {scenario.name: self.weights.get(scenario.name, 1) for scenario in scenarios}

    def pools(self, scenarios: Sequence[Scenario]) -> list[Pool]:
        """One for each scenario outside the grid, and then one for each level."""
        grouped = {name for names in self.levels.values() for name in names}
        pools = [Pool.of(scenario) for scenario in scenarios if scenario.name not in grouped]
        for level, names in self.levels.items():
            if own := tuple(scenario for scenario in scenarios if scenario.name in names):
                pools.append(Pool(own, self.weights_of(own), level))
        return pools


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
    grouping: Grouping = field(default_factory=Grouping)

    @property
    def weights(self) -> dict[str, float]:
        """Equal, but for a grid's own. The weights typed under Settings are not in them."""
        return self.grouping.weights_of(self.scenarios)

    @property
    def pooling_text(self) -> str:
        """What those weights are."""
        if any(scenario.name in self.grouping.weights for scenario in self.scenarios):
            return _("The grid's scenarios count by their own weights, and together as one.")
        return _("Scenarios count equally here, whatever their weights.")

    @property
    def each(self) -> list[Pool]:
        """What gets a panel, row or column of its own: a scenario, or a level of the grid."""
        return self.grouping.pools(self.scenarios)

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
