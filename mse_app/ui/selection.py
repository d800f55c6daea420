"""The choices that carry from tab to tab: scenarios, futures, years, procedures and statistics."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import ClassVar, NewType

from dash import html
from werkzeug.utils import cached_property

from mse_app.figures.parts.results import Entry
from mse_app.figures.parts.style import style_of
from mse_app.i18n import _, language, number
from mse_app.rule_words import procedure_name
from mse_app.ui import widgets
from mse_app.ui.scenario_sets import Scenarios as Scenarios
from mse_app.ui.scenario_sets import Stresses as Stresses
from mse_app.ui.scenario_sets import chosen_weights as chosen_weights
from mse_app.ui.scenario_sets import weight_boxes as weight_boxes
from mse_app.ui.slots import Children, Provided, panel, panel_slot, provider
from mse_app.ui.view import View
from mse_app.wording import period_text
from mse_app.workshop.document import Workshop
from mse_app.workshop.items import Kept, Proposal, present
from mse_core.api import DEFAULT_REPLICATES, DEFAULT_SEED
from mse_core.messages import InputError
from mse_core.parameter import split_settings
from mse_core.performance.objective import Objective
from mse_core.performance.period import Period, parse_period
from mse_core.performance.pooling import Measure
from mse_core.performance.statistic import GROUPS, Statistic
from mse_core.performance.statistics import FORREST_STATISTICS, statistics_of
from mse_core.procedure.procedure import defaults, find_kind, parse_procedure
from mse_core.stock.description import Stock

Objectives = NewType("Objectives", list[Objective])

REPLICATE_CHOICES = (1, 25, 50, 100, 200, 500, 1000)
_FEWEST_IN_A_GRID = 25
_COX_STATISTICS = ("avg_catch", "aav_pct", "catch_p05", "avg_depletion", "p_cons", "avg_cpue")


class Futures(Provided):
    """How many replicates are simulated, and from which seed.

    A grid has many scenarios, so each gets fewer: `in_all` at first, and at most `most_in_all`.
    """

    choice: ClassVar[str] = "replicates"
    usual: ClassVar[int] = DEFAULT_REPLICATES
    in_all: ClassVar[int] = 900
    most_in_all: ClassVar[int] = 4000

    view: View
    scenarios: Scenarios

    @cached_property
    def offered(self) -> list[int]:
        return _counts_within(self.most_in_all, self._cells)

    @cached_property
    def count(self) -> int:
        usual = min(self.usual, _counts_within(self.in_all, self._cells)[-1])
        chosen = self.view.one(self.choice, list(map(str, REPLICATE_CHOICES)), str(usual))
        return min(int(chosen), self.offered[-1])

    def count_in(self, scenarios: int) -> int:
        """For so many scenarios besides those in use."""
        return min(self.count, _counts_within(self.most_in_all, scenarios)[-1])

    @property
    def _cells(self) -> int:
        return len(self.scenarios.weights) if self.scenarios.grid else 0

    @property
    def seed(self) -> int:
        return self.view.whole("seed", DEFAULT_SEED, 0, 10**9)

    @property
    def text(self) -> str:
        return _("Futures: {count}. Seed: {seed}.", count=number(self.count), seed=self.seed)

    def picker(self) -> Children:
        counts = {str(count): number(count) for count in self.offered}
        if len(self.offered) == len(REPLICATE_CHOICES):
            return widgets.select(self.choice, _("Futures"), counts, str(self.count))
        why = _("With so many scenarios, the most is {count}.", count=number(self.offered[-1]))
        label = _("Futures in each scenario")
        return widgets.select(self.choice, label, counts, str(self.count), description=why)


def _counts_within(total: int, scenarios: int) -> list[int]:
    return [n for n in REPLICATE_CHOICES if n * scenarios <= total or n <= _FEWEST_IN_A_GRID]


class Years(Provided):
    """The years that statistics cover. A slot that always needs them asks for the `Period`."""

    view: View
    stock: Stock

    @property
    def period(self) -> Period:
        if self._choice != "other":
            return parse_period(self.stock, self._choice)
        return period_between(self.stock, *map(round, self._ends))

    def picker(self) -> list[Children]:
        stock = self.stock
        options = {text: period_text(stock, parse_period(stock, text)) for text in self._usual}
        options["other"] = _("Other years")
        controls = [widgets.select("period", _("Years"), options, self._choice)]
        if self._choice == "other":
            controls += widgets.year_boxes("period", *self._ends)
        return controls

    @property
    def _usual(self) -> list[str]:
        return [*self.stock.management.periods, f"1-{self.stock.management.horizon}"]

    @property
    def _choice(self) -> str:
        return self.view.one("period", [*self._usual, "other"], self.stock.management.periods[-1])

    @property
    def _ends(self) -> tuple[float, float]:
        first, last = projected_years(self.stock)
        return self.view.number("period.first", first), self.view.number("period.last", last)


@provider
def _period(years: Years) -> Period:
    return years.period


def projected_years(stock: Stock) -> tuple[int, int]:
    return stock.last_year + 1, stock.last_year + stock.management.horizon


def period_between(stock: Stock, first: int, last: int) -> Period:
    """From calendar years, which must lie inside the projection."""
    start, end = projected_years(stock)
    if not start <= first <= last <= end:
        raise InputError(
            "The years must run in order, between {first} and {last}.", first=start, last=end
        )
    return Period(first - stock.last_year, last - stock.last_year)


@lru_cache(maxsize=1000)
def _entry(stock: Stock, kept: Kept, _language: str) -> Entry:
    procedure = parse_procedure(stock, kept.procedure)
    name = procedure_name(stock, procedure, kept.name)
    if kept.proposer:
        name = _("{name}: {label}", name=kept.proposer, label=name)
    kind = procedure.kind
    named = kept.name or kept.proposer
    short = "" if named else name.replace(_(kind.title), _(kind.short or kind.title), 1)
    tag = kept.proposer if isinstance(kept, Proposal) else ""
    return Entry(kept.id, name, procedure, style_of(kept.serial), tag, short)


class Procedures(Provided):
    """The workshop's procedures, with their names and markers."""

    view: View
    workshop: Workshop

    def entry(self, kept: Kept) -> Entry:
        return _entry(self.workshop.stock, kept, language())

    @cached_property
    def kept(self) -> list[Entry]:
        return [self.entry(k) for k in present(self.workshop.procedures) if not k.missing_kind]

    @cached_property
    def in_force(self) -> Entry | None:
        """The rule that the room has now, unless it is removed or its code is missing."""
        wanted = self.workshop.in_force
        return next((entry for entry in self.kept if entry.id == wanted), None) if wanted else None

    @cached_property
    def proposed(self) -> list[Entry]:
        return [self.entry(p) for p in present(self.workshop.proposals) if not p.missing_kind]

    @cached_property
    def typical(self) -> list[Entry]:
        """One of each kind."""
        by_kind: dict[str, list[Entry]] = {}
        for entry in self.kept:
            by_kind.setdefault(entry.procedure.kind.name, []).append(entry)
        return [self._typical(alike) for alike in by_kind.values()]

    @cached_property
    def highlighted(self) -> list[Entry]:
        """The few procedures for charts that many would crowd. At first, the typical ones."""
        usual = [entry.id for entry in self.typical]
        ids = self.view.several("highlighted", [entry.id for entry in self.kept], usual)
        return [entry for entry in self.kept if entry.id in ids]

    def _typical(self, alike: Sequence[Entry]) -> Entry:
        """The one at the stock's defaults, where the sliders start, or else the middle one."""
        usual = defaults(self.workshop.stock, alike[0].procedure.kind)
        middle = alike[(len(alike) - 1) // 2]
        return next((entry for entry in alike if entry.procedure.values == usual), middle)


def procedure_picker(procedures: Procedures) -> Children:
    options = {entry.id: f"{entry.style.glyph} {entry.name}" for entry in procedures.kept}
    chosen = [entry.id for entry in procedures.highlighted]
    return widgets.multi_select("highlighted", _("Rules"), options, chosen)


@provider
def _objectives(workshop: Workshop, scenarios: Scenarios) -> Objectives:
    return Objectives([scenarios.weighted(aim.objective) for aim in present(workshop.objectives)])


class Statistics(Provided):
    """`shown` gathers those that a page has drawn, for its warnings."""

    view: View
    stock: Stock

    def __post_init__(self) -> None:
        self.shown: set[Statistic] = set()

    @cached_property
    def known(self) -> Mapping[str, Statistic]:
        return statistics_of(self.stock)

    @property
    def groups(self) -> dict[str, list[str]]:
        """Their names, under the headings of a menu."""
        names = {g: [n for n, one in self.known.items() if one.group == g] for g in GROUPS}
        return {_(group): own for group, own in names.items() if own}

    @property
    def ticked(self) -> list[str]:
        return self.view.several("spokes", self.known, usual_statistics(self.stock))

    @property
    def chosen(self) -> list[Statistic]:
        """The ones for kites, ranges and the scorecard."""
        self.shown.update(chosen := [self.known[name] for name in self.ticked])
        return chosen

    @property
    def at_least_one(self) -> list[Statistic]:
        if not (chosen := self.chosen):
            raise InputError("Choose at least one statistic.")
        return chosen

    def spokes(self, period: Period) -> list[Measure]:
        if len(chosen := self.chosen) < 3:
            raise InputError("Choose at least three spokes for a kite.")
        return [Measure(statistic, period) for statistic in chosen]

    def one(self, choice: str, default: str) -> Statistic:
        self.shown.add(statistic := self.known[self.view.one(choice, self.known, default)])
        return statistic

    def picker(self, choice: str, label: str, default: str) -> Children:
        options = {name: _(one.label) for name, one in self.known.items()}
        return widgets.select(
            choice, label, options, self.one(choice, default).name, groups=self.groups
        )


def usual_statistics(stock: Stock) -> tuple[str, ...]:
    """Reference-point rules are judged by the five of Forrest et al. (2018)."""
    kinds = [find_kind(stock, split_settings(text)[0]) for text in stock.procedures]
    by_rules = kinds and all(kind.control_points for kind in kinds)
    if by_rules:
        return FORREST_STATISTICS
    return (*_COX_STATISTICS[:-1], "releases") if stock.size_limit else _COX_STATISTICS


def statistics_menu(label: str) -> Children:
    return html.Details([html.Summary(label), panel_slot("statistics-menu")], className="menu")


@panel("statistics-menu")
def statistic_chips(statistics: Statistics) -> Children:
    names = {name: _(statistic.spoke) for name, statistic in statistics.known.items()}
    hints = {name: _(statistic.explanation) for name, statistic in statistics.known.items()}
    return widgets.chips(
        "spokes", _("Statistics"), names, statistics.ticked, hints, statistics.groups
    )
