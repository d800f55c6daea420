"""The form that lays out a grid's factors and levels. Its choices are under `grid.`."""

from typing import Any

from dash import html

from mse_app.grid_words import factor_text
from mse_app.i18n import _, error_text, ngettext, note_text
from mse_app.ui import widgets
from mse_app.ui.slots import Children, Provided
from mse_app.ui.view import View
from mse_app.wording import parameter_label, scale, scenario_text, with_unit
from mse_core.fitting.factorial import design_notes, make_design
from mse_core.fitting.variant import HYPOTHESES, hypotheses_of, settings_of
from mse_core.messages import InputError
from mse_core.numerics.rounding import significant
from mse_core.parameter import Parameter
from mse_core.stock.description import Stock
from mse_core.stock.grid import BASE, Design, Factor, Level
from mse_core.stock.scenario import Scenario
from mse_core.stock.stress import STRESSES

# More would crowd the charts that have a panel for each.
MOST_LEVELS = 6
# Where levels start: so many steps from the scenario's own value, and multiples of a stress test's
_STEPS = (-1, 0, 1, 2, -2, 3)
_MULTIPLES = (1, 0.5, 1.5, 2, 0.25)
_STEP = 0.15


class GridForm(Provided):
    view: View
    stock: Stock

    @property
    def base(self) -> Scenario:
        return self.stock.scenario(self.view.one("grid.base", self._scenarios))

    @property
    def names(self) -> list[str]:
        """Of the chosen factors."""
        offered = self._offered
        return self.view.several("grid.factors", offered, [n for n in offered if n in HYPOTHESES])

    @property
    def design(self) -> Design:
        """Levels come in rising order. A weight of 0 leaves one out."""
        factors = []
        for name in self.names:
            rows = [self._row(name, place) for place in range(self._count(name))]
            levels = [
                Level.parse({"value": value, "weight": 1 if apart else weight, "robustness": apart})
                for value, weight, apart in rows
                if weight or apart
            ]
            if not levels:
                raise InputError(
                    "“{name}” needs a level with a weight above 0.", name=factor_text(name)
                )
            if not self._options(name):
                levels.sort(key=lambda level: (level.value is not None, level.value))
            factors.append(Factor.parse({"name": name, "levels": levels}))
        return make_design(self.stock, factors, [] if BASE in self.names else [self.base.name])

    def draw(self) -> Children:
        names, offered = self.names, self._offered
        start = widgets.pick(self.view, "grid.base", _("Start from"), self._scenarios)
        top = [
            start if len(self._scenarios) > 1 and BASE not in names else None,
            widgets.multi_select("grid.factors", _("What is in doubt"), offered, names),
        ]
        notes = []
        try:
            count = len((design := self.design).cells)
            notes = [note_text(note) for note in design_notes(self.stock, design)]
            size = ngettext("That makes {count} scenario.", "That makes {count} scenarios.", count)
            outcome: Children = html.B(size)
        except InputError as error:
            outcome = html.P(error_text(error), className="warning")
        ending = [
            widgets.button(_("Make the grid"), "fit-grid"),
            widgets.button(_("Cancel"), "forget", "grid.", "quiet"),
            outcome,
        ]
        hint = _("A level with twice the weight counts twice as much. A weight of 0 leaves it out.")
        if self.base.replay:
            hint += " " + _("An imported assessment's natural deaths cannot be changed here.")
        parts = [
            html.Div(top, className="row"),
            html.Div([self._factor(name) for name in names], className="cards factors"),
            html.P(hint, className="muted"),
            *(html.P(note, className="warning") for note in notes),
            html.Div(ending, className="row"),
        ]
        return html.Section(parts, className="card chosen form")

    def choices_of(self, design: Design) -> dict[str, Any]:
        """Those that put a design on the form."""
        names = [factor.name for factor in design.factors]
        choices: dict[str, Any] = {"grid.base": design.base, "grid.factors": names}
        for factor in design.factors:
            levels: list[Level | None] = list(factor.levels)
            if factor.name in STRESSES:
                off = next((level for level in factor.levels if level.value is None), None)
                levels = [off, *(level for level in factor.levels if level.value is not None)]
            levels += [None] * (2 - len(levels))
            choices[f"grid.{factor.name}.count"] = str(len(levels))
            for place, level in enumerate(levels):
                key = _key(design.base, factor.name, place)
                choices[f"{key}.weight"] = level.weight if level else 0
                choices |= {key: level.value, f"{key}.apart": level.robustness} if level else {}
        return choices

    @property
    def _scenarios(self) -> dict[str, str]:
        return {scenario.name: scenario_text(scenario) for scenario in self.stock.scenarios}

    @property
    def _offered(self) -> dict[str, str]:
        names = [*[BASE] * (len(self._scenarios) > 1), *settings_of(self.stock, self.base)]
        return {name: factor_text(name) for name in names}

    def _parameter(self, name: str) -> Parameter:
        return settings_of(self.stock, self.base)[name]

    def _options(self, name: str) -> dict[str, str]:
        """Of a factor whose levels are not numbers."""
        if name == BASE:
            return self._scenarios
        return widgets.translated(self._parameter(name).choices)

    def _counts(self, name: str) -> list[str]:
        most = len(self._options(name)) or (2 if self._parameter(name).is_switch else MOST_LEVELS)
        return [str(count) for count in range(2, min(most, MOST_LEVELS) + 1)]

    def _count(self, name: str) -> int:
        usual = "3" if name in HYPOTHESES else "2"
        return int(self.view.one(f"grid.{name}.count", self._counts(name), usual))

    def _row(self, name: str, place: int) -> tuple[float | str | None, float, bool]:
        """A level's value, its weight, and whether it is for robustness."""
        view, key = self.view, _key(self.base.name, name, place)
        value: float | str | None = None
        if options := self._options(name):
            value = view.one(key, options, list(options)[place])
        elif place or name in HYPOTHESES:
            value = view.number(key, self._usual(name, place))
        return value, view.number(f"{key}.weight", 1), view.flag(f"{key}.apart")

    def _usual(self, name: str, place: int) -> float:
        parameter = self._parameter(name)
        if name in HYPOTHESES:
            own = hypotheses_of(self.stock, self.base)[name]
            # Steepness has less room above a high value than the others have.
            room = parameter.bounds[1] - own
            step = min(_STEP * own, room) if room > 0.02 else _STEP * own
            shift = _STEPS[place] if room > 0.02 else -place
            value = significant(own + shift * step, 2)
        else:
            usual: Any = parameter.parse(self.stock.defaults.get(name, parameter.default))
            value = significant(usual * _MULTIPLES[place - 1], 2)
        value = round(value) if parameter.form == "whole" else value
        return min(max(value, parameter.bounds[0]), parameter.bounds[1])

    def _factor(self, name: str) -> Children:
        counts, options = self._counts(name), self._options(name)
        about, heading = "", _("Level")
        if name != BASE:
            parameter = self._parameter(name)
            about = _(parameter.explanation)
            if name in HYPOTHESES and factor_text(name) != parameter_label(parameter):
                about = f"{parameter_label(parameter)}. {about}"
            heading = with_unit(self.stock, heading, parameter.unit)
        cells: list[Children] = [html.B(text) for text in (heading, _("Weight"), _("Robustness"))]
        for place in range(self._count(name)):
            (value, weight, apart), key = self._row(name, place), _key(self.base.name, name, place)
            label = f"{factor_text(name)} {place + 1}"
            named: dict[str, Any] = {"aria-label": label}
            if isinstance(value, str):
                cells.append(widgets.select(key, "", options, value, **named))
            elif value is None or parameter.is_switch:
                cells.append(html.Span(_("off") if value is None else _("on")))
            else:
                cells.append(widgets.number_box(key, value, scale=scale(parameter.unit), **named))
            named = {"aria-label": f"{_('Weight')}: {label}"}
            box = widgets.number_box(f"{key}.weight", weight, min=0, disabled=apart, **named)
            cells += [box, widgets.switch(f"{key}.apart", _("Apart"), apart)]
        number = {count: count for count in counts}
        more = widgets.select(f"grid.{name}.count", _("Levels"), number, str(self._count(name)))
        parts = [html.H3(factor_text(name)), html.Small(about), html.Div(cells, className="levels")]
        return html.Section([*parts, more if len(counts) > 1 else None], className="card")


def _key(base: str, name: str, place: int) -> str:
    """Each scenario has its own, since its levels start elsewhere."""
    return f"grid.{name}.{place}.{base}"
