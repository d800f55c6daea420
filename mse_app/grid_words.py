"""A grid's factors, levels and cells in plain words."""

import re

from mse_app.i18n import _, number
from mse_core.fitting.factorial import CELL_DESCRIPTION, LABEL_JOINT, level_label
from mse_core.fitting.variant import HYPOTHESES
from mse_core.messages import N_, SHARE_UNITS
from mse_core.parameter import Parameter
from mse_core.stock.grid import BASE, Factor, Level
from mse_core.stock.scenario import RECRUITMENT, Scenario
from mse_core.stock.stress import STRESSES

CELL_NAME = re.compile(r"\bG\d\d\b")
_FACTORS = {
    "steepness": N_("Ability to rebuild"),
    "natural_mortality": N_("Natural deaths"),
    "depletion": HYPOTHESES["depletion"].label,
    RECRUITMENT.name: RECRUITMENT.label,
    BASE: N_("The starting scenario"),
}


def factor_text(name: str) -> str:
    return _(_FACTORS.get(name) or STRESSES[name].label)


def level_value(factor: Factor, level: Level) -> str:
    """For a list under the factor's own name: "slower to rebuild (45%)", or just "15%"."""
    if level.value is None:
        return _("off")
    label = level_label(factor, level)
    if isinstance(level.value, str):
        return label if factor.name == BASE else _(label)
    parameter = HYPOTHESES.get(factor.name) or STRESSES[factor.name]
    value = _value(parameter, level.value)
    return value if label in (parameter.short, parameter.label) else f"{_(label)} ({value})"


def level_text(factor: Factor, level: Level) -> str:
    """It can stand alone, as the title of a panel."""
    text = level_value(factor, level)
    if factor.name == BASE:
        return text
    if factor.name == RECRUITMENT.name or text.endswith(")"):
        return text[:1].upper() + text[1:]
    return _("{name}: {label}", name=factor_text(factor.name), label=text)


def is_cell(scenario: Scenario) -> bool:
    return scenario.description == CELL_DESCRIPTION


def cell_words(scenario: Scenario) -> str:
    """Its level of every factor: "slower to rebuild, stock size now 15%"."""
    held = {
        "steepness": scenario.stock_recruit.steepness,
        "natural_mortality": scenario.mortality.natural,
        "depletion": scenario.state.depletion,
    }
    valued = {p.short: (p, held[name]) for name, p in HYPOTHESES.items()}
    valued |= {STRESSES[n].label: (STRESSES[n], v) for n, v in scenario.stresses.items()}

    def words(label: str) -> str:
        text = _(label)
        if label in valued or label in RECRUITMENT.choices.values():
            text = text[:1].lower() + text[1:]
        parameter, value = valued.get(label, (None, None))
        if parameter is None or value is None or (parameter.is_switch and value):
            return text
        shown = _value(parameter, value)
        return f"{text} {shown}" if parameter.name in HYPOTHESES else f"{text} ({shown})"

    return ", ".join(map(words, scenario.label.split(LABEL_JOINT)))


def is_stressed(scenario: Scenario) -> bool:
    """Beyond what its own words say."""
    said = scenario.label.split(LABEL_JOINT) if is_cell(scenario) else []
    return any(STRESSES[name].label not in said for name in scenario.stresses)


def _value(parameter: Parameter, value: float) -> str:
    if parameter.is_switch:
        return _("on") if value else _("off")
    if parameter.unit in SHARE_UNITS:
        return _("{number}%", number=number(100 * value, digits=6))
    return number(value, digits=6)
