"""Which scenarios are pooled and by what weights, which stand apart, and under what stress."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import ClassVar

from werkzeug.utils import cached_property

from mse_app.figures.parts.results import Grouping, Pool
from mse_app.grid_words import CELL_NAME, cell_words, factor_text, is_cell, level_text
from mse_app.i18n import _
from mse_app.tables.table import Table
from mse_app.ui import widgets
from mse_app.ui.form import Form
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_app.wording import scenario_text, weights_caption
from mse_app.workshop.document import Workshop
from mse_core.advice.breaking.strengths import at_least, harmful_sign
from mse_core.fitting.variant import under_stress
from mse_core.messages import InputError
from mse_core.performance.objective import Objective, check_weights
from mse_core.stock.description import Stock
from mse_core.stock.grid import Factor, Grid
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import STRESSES

# Stands for all reference cells of the grid, among the names of scenarios that people choose
GRID = ":grid"
_FIRST_STRESSES = ("noisy-survey", "failed-recruitment")


class Stresses(Provided):
    view: View
    stock: Stock

    @cached_property
    def form(self) -> Form:
        usual = {n: s.parse(self.stock.defaults.get(n, s.default)) for n, s in STRESSES.items()}
        switchable = [replace(stress, optional=True) for stress in STRESSES.values()]
        defaults = {name: usual[name] if name in _FIRST_STRESSES else None for name in usual}
        return Form(self.view, self.stock, "stress", switchable, defaults, usual)

    @property
    def on(self) -> dict[str, float]:
        """The strength of each stress test that is switched on."""
        return {name: v for name, v in self.form.checked.items() if v is not None}

    @property
    def applied(self) -> dict[str, float]:
        """Stress tests stay on their own tab, unless they are asked for on all."""
        return self.on if self.view.flag("stress.everywhere") else {}


class Scenarios(Provided):
    """The workshop's scenarios, under whatever stress tests are applied on every tab.

    Those in use are reference scenarios. A grid is chosen and weighted as a whole, like one.
    """

    WITH_GRID: ClassVar[str] = "scenarios-with-grid"

    view: View
    workshop: Workshop
    stresses: Stresses

    @cached_property
    def all(self) -> tuple[Scenario, ...]:
        stresses = tuple(self.stresses.applied.items())
        stock, every = self.workshop.stock, self.workshop.all_scenarios
        return tuple(_under(stock, s, stresses) for s in every) if stresses else every

    @property
    def choice(self) -> str:
        """Its name changes when there is a grid, so that a new one overrules earlier choices."""
        return self.WITH_GRID if self._cells else "scenarios"

    @cached_property
    def chosen(self) -> list[str]:
        """The names of the single scenarios in use, and `GRID` if that is."""
        offered = self.workshop.reference_names
        own = [one.name for one in self.workshop.stock.scenarios if one.name in offered]
        usual = [GRID] if self._cells else own or offered
        return self.view.several(self.choice, [*offered, *[GRID] * bool(self._cells)], usual)

    @property
    def grid(self) -> Grid | None:
        """The workshop's, if it is in use."""
        return self.workshop.grid if GRID in self.chosen else None

    @property
    def weights(self) -> dict[str, float]:
        """Of those in use, as objectives and advice count them: equally, but for a grid's own."""
        return self._spread(dict.fromkeys(self.chosen, 1.0))

    @property
    def names(self) -> list[str]:
        """Of those in use."""
        return list(self.weights)

    @cached_property
    def in_use(self) -> tuple[Scenario, ...]:
        if not (names := self.weights):
            raise InputError("Choose at least one scenario.")
        return tuple(scenario for scenario in self.all if scenario.name in names)

    @cached_property
    def robustness(self) -> tuple[Scenario, ...]:
        """Never in use, and never pooled."""
        grid = self.workshop.grid
        names = {*self.workshop.robustness, *(grid.robustness if grid else ())}
        return tuple(scenario for scenario in self.all if scenario.name in names)

    @cached_property
    def pool(self) -> Pool:
        """Those in use, by the weights typed under Settings too."""
        in_use, chosen = self.in_use, self.chosen
        # A lone scenario has no box for its weight, so one left from before must not count.
        typed = chosen_weights(self.view if chosen[1:] else View({}), "weight", chosen)
        weights = self._spread(typed)
        return Pool(tuple(s for s in in_use if s.name in weights), weights)

    @cached_property
    def factors(self) -> list[Factor]:
        """Those in which reference cells differ, and whose levels are simulated as they stand."""
        grid = self.workshop.grid
        return [f for f in (grid.varied if grid else ()) if f not in self.overruled]

    @cached_property
    def overruled(self) -> list[Factor]:
        """The grid's factors of which a stress test on every tab changes some level."""
        if (grid := self.workshop.grid) is None:
            return []
        cells = {s.name: s for s in self.all if s.name in grid.design.cells}
        return [
            factor
            for factor in grid.design.factors
            if factor.name in self.stresses.applied
            and any(
                one.stresses[factor.name] != grid.design.cells[name][factor.name].value
                for name, one in cells.items()
            )
        ]

    @cached_property
    def grouping(self) -> Grouping:
        if (grid := self.workshop.grid) is None:
            return Grouping()
        if not (factors := {factor.name: factor for factor in self.factors}):
            return Grouping(grid.weights, {_("The grid"): list(grid.weights)})
        factor = factors[self.view.one("grid-by", factors)]
        levels = grid.by_level(factor).items()
        return Grouping(grid.weights, {level_text(factor, one): list(w) for one, w in levels})

    @property
    def each(self) -> list[Pool]:
        """One for each scenario in use, and for each level of the grid's chosen factor."""
        return self.grouping.pools(self.in_use)

    @property
    def pools(self) -> list[Pool]:
        """One for each panel of a chart that can show them together or apart."""
        return self.each if self.view.flag("each") else [self.pool]

    @property
    def pooling_text(self) -> str:
        if len(self.pools) > 1 or self.pools[0].only:
            return ""
        return weights_caption(self.workshop.stock, self.pool.weights)

    def chips(self) -> list[Children]:
        offered = self.workshop.reference_names
        labels = {
            s.name: scenario_text(s) for s in self.workshop.all_scenarios if s.name in offered
        }
        labels |= {GRID: _("The grid")} if self._cells else {}
        return [
            widgets.chips(self.choice, _("Scenarios"), labels, self.chosen),
            self.factor_picker(),
        ]

    def factor_picker(self) -> Children:
        factors = {factor.name: factor_text(factor.name) for factor in self.factors}
        several = self.grid and len(factors) > 1
        return (
            widgets.pick(self.view, "grid-by", _("Split the grid by"), factors) if several else None
        )

    def each_switch(self) -> Children:
        label = _("Split the grid") if self.chosen == [GRID] else _("Each scenario")
        return widgets.switch("each", label, self.view.flag("each")) if self.names[1:] else None

    def under(self, stresses: Mapping[str, float], names: Collection[str]) -> list[Scenario]:
        """Under other stress tests than the applied ones."""
        stock, tests = self.workshop.stock, tuple(stresses.items())
        return [_under(stock, s, tests) for s in self.workshop.all_scenarios if s.name in names]

    def weighted(self, objective: Objective) -> Objective:
        """With a grid's weights written into it, so that its caption tells of them too."""
        return _weighted(objective, *self.weights.items()) if self.grid else objective

    def worded(self, text: str) -> str:
        """With the words for the grid's cell that a sentence names."""
        cells = self._named_in(text)
        return CELL_NAME.sub(lambda n: f"{n[0]} [{cells[n[0]]}]" if n[0] in cells else n[0], text)

    def keyed(self, table: Table) -> Table:
        """With the words for each cell of the grid that its notes name, in its footnote."""
        cells = self._named_in(" ".join(cell.note for row in table.rows for cell in row))
        key = [_("{name}: {label}", name=name, label=words) + "." for name, words in cells.items()]
        return replace(table, footnote=" ".join([table.footnote, *key]).strip()) if key else table

    def _named_in(self, text: str) -> dict[str, str]:
        names = set(CELL_NAME.findall(text)) if self.workshop.grid else ()
        return {s.name: cell_words(s) for s in self.all if s.name in names and is_cell(s)}

    @property
    def _cells(self) -> Mapping[str, float]:
        return self.workshop.grid.weights if self.workshop.grid else {}

    def _spread(self, weights: Mapping[str, float]) -> dict[str, float]:
        """With the weight of `GRID` shared among its cells."""
        single = {name: weight for name, weight in weights.items() if name != GRID}
        if GRID not in weights:
            return single
        return single | {name: weights[GRID] * share for name, share in self._cells.items()}


# A live chart asks for the same ones at every step of a slider, and their digests take time.
@lru_cache(maxsize=500)
def _under(stock: Stock, scenario: Scenario, stresses: tuple[tuple[str, float], ...]) -> Scenario:
    """A cell's own level of a stress gives way only to a harsher test."""
    own = scenario.stresses if is_cell(scenario) else {}
    for name, strength in stresses:
        if name in own and harmful_sign(STRESSES[name]) * strength >= 0:
            scenario = at_least(stock, scenario, name, strength)
    return under_stress(scenario, {name: value for name, value in stresses if name not in own})


@lru_cache(maxsize=200)
def _weighted(objective: Objective, *weights: tuple[str, float]) -> Objective:
    return objective.replace(weights=objective.weighting(dict(weights)))


def weight_boxes(view: View, prefix: str, names: Sequence[str]) -> list[Children]:
    return [
        widgets.number_box(
            f"{prefix}.{name}", weight, label=_("The grid") if name == GRID else name, min=0
        )
        for name, weight in _typed_weights(view, prefix, names).items()
    ]


def chosen_weights(view: View, prefix: str, names: Sequence[str]) -> dict[str, float]:
    weights = _typed_weights(view, prefix, names)
    check_weights(weights)
    return {name: weight for name, weight in weights.items() if weight}


def _typed_weights(view: View, prefix: str, names: Sequence[str]) -> dict[str, float]:
    return {name: view.number(f"{prefix}.{name}", 1) for name in names}
