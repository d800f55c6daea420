"""A scenario with some hypotheses changed or under stress, written `NAME:name=value,...`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from mse_core.fitting.fit import condition
from mse_core.fitting.resized import resized
from mse_core.messages import N_, InputError, check_name
from mse_core.numerics.least_squares import Check, no_check
from mse_core.parameter import Parameter, split_settings
from mse_core.stock.description import Stock
from mse_core.stock.scenario import RECRUITMENT, Scenario
from mse_core.stock.stated import Stated
from mse_core.stock.stress import STRESSES

_ALL = (
    Parameter(
        "steepness",
        N_("Young fish when the stock is at 20% of unfished"),
        N_("As a share of what the unfished stock produces. Higher rebuilds faster."),
        default=0.6,
        bounds=(0.21, 1),
        slider=(0.25, 1, 0.01),
        symbol="h",
        short=N_("steepness"),
        unit="%",
    ),
    Parameter(
        "natural_mortality",
        N_("Natural deaths, as a yearly rate"),
        N_("At 0.1, about a tenth of the fish die of natural causes each year."),
        default=0.2,
        bounds=(0.005, 3),
        slider=(0.01, 1, 0.005),
        symbol="M",
        short=N_("natural mortality"),
    ),
    Parameter(
        "depletion",
        N_("Stock size now"),
        N_("Spawning biomass in the last year of data, as a share of unfished."),
        default=0.4,
        bounds=(0.01, 2),
        slider=(0.05, 1, 0.01),
        short=N_("stock size now"),
        unit="%",
    ),
)
HYPOTHESES = {parameter.name: parameter for parameter in _ALL}


def hypotheses_of(stock: Stock, scenario: Scenario) -> dict[str, float]:
    """The value of each of the `HYPOTHESES` in a scenario: two shares, and M per year.

    A replay has no M to change. A hockey stick that bends early has all its recruits at 20%.
    """
    steepness = scenario.stock_recruit.steepness
    if replay := scenario.replay:
        at_a_fifth = min(steepness, 1) if replay.curve == "hockey-stick" else steepness
        return {"steepness": at_a_fifth, "depletion": scenario.state.depletion}
    return {
        "steepness": steepness,
        "natural_mortality": scenario.mortality.natural or stock.biology.natural_mortality,
        "depletion": scenario.state.depletion,
    }


def changeable(stock: Stock, scenario: Scenario) -> dict[str, Parameter]:
    """The `HYPOTHESES` that a scenario has. On Ricker's curve, steepness may be over 1."""
    found = {name: HYPOTHESES[name] for name in hypotheses_of(stock, scenario)}
    if scenario.replay and scenario.replay.curve == "ricker":
        top = max(math.ceil(2 * scenario.stock_recruit.steepness), 2)
        found["steepness"] = replace(
            found["steepness"], bounds=(0.21, top), slider=(0.25, top, 0.01)
        )
    return found


def stresses_of(stock: Stock) -> dict[str, Parameter]:
    """The stress tests that can act on a stock."""
    return {n: one for n, one in STRESSES.items() if stock.size_limit or not one.needs_releases}


def settings_of(
    stock: Stock, scenario: Scenario, names: Iterable[str] = ()
) -> dict[str, Parameter]:
    """All that can be changed in a scenario. Says why, if one of the `names` cannot be."""
    known = changeable(stock, scenario) | stresses_of(stock) | {RECRUITMENT.name: RECRUITMENT}
    for name in names:
        if scenario.replay and name == "natural_mortality":
            raise InputError(
                "Scenario {name} replays an assessment, whose natural_mortality cannot be changed "
                "here. Run the assessment with another and import both, or use higher-mortality.",
                name=scenario.name,
            )
        if name in STRESSES and name not in known:
            raise InputError("{name} would change nothing: this stock releases no fish.", name=name)
        check_name("scenario setting", name, known)
    return known


def vary(
    stock: Stock, scenario: Scenario, changes: Mapping[str, Any], check: Check = no_check
) -> Scenario:
    """A changed hypothesis fits the history again. A stress test changes only the future.

    A replay is never fitted: steepness changes its future, and depletion its last years.
    """
    known = settings_of(stock, scenario, changes)
    values: dict[str, Any] = {name: known[name].parse(value) for name, value in changes.items()}
    held = hypotheses_of(stock, scenario)
    if changed := {n: v for n, v in values.items() if n in held and v != held[n]}:
        for tied in ("scarce_mortality", "male_natural_mortality"):
            if (rate := getattr(scenario, tied)) and "natural_mortality" in changed:
                changed[tied] = rate * changed["natural_mortality"] / held["natural_mortality"]
        # A variant differs in what was asked, and in nothing that the sliders show.
        scenario = scenario.replace(priors={}, fit_depletion=False)
        if replay := scenario.replay:
            replay = resized(scenario, changed["depletion"]) if "depletion" in changed else replay
            rate = None if "steepness" in changed else replay.msy_rate
            scenario = scenario.replace(replay=replay.replace(stated=Stated(), msy_rate=rate))
        elif scenario.start_is_given:
            scenario = _restarted(scenario, changed)
        scenario = condition(stock, scenario.replace(**changed, published={}, summary=None), check)
    if RECRUITMENT.name in values:
        scenario = scenario.replace(recruitment=values[RECRUITMENT.name])
    return under_stress(scenario, {n: v for n, v in values.items() if n in STRESSES})


def _restarted(scenario: Scenario, changed: Mapping[str, float]) -> Scenario:
    """A value that is stated is no longer drawn. Given numbers keep their age structure."""
    factor = changed.get("depletion", scenario.state.depletion) / scenario.state.depletion
    scaled = {
        field: [[factor * n for n in row] for row in getattr(scenario.state, field)]
        for field in ("numbers", "declared_numbers")
    }
    draws = scenario.draws and scenario.draws.without(*changed, *(f"male_{n}" for n in changed))
    if draws:
        columns = {
            name: [factor * v for v in values] if "numbers_" in name else values
            for name, values in draws.columns.items()
        }
        draws = draws.replace(columns=columns)
    return scenario.replace(**scaled, draws=draws)


def under_stress(scenario: Scenario, stresses: Mapping[str, float]) -> Scenario:
    """The scenario with these stress tests added to its own, by name and strength."""
    return scenario.replace(stresses={**scenario.stresses, **stresses}) if stresses else scenario


def parse_scenario(stock: Stock, text: str) -> Scenario:
    """One of the stock's scenarios, or a variant of one that goes by the text as its name."""
    if ":" not in text or any(scenario.name == text for scenario in stock.scenarios):
        return stock.scenario(text)
    name, changes = split_settings(text)
    return vary(stock, stock.scenario(name).replace(name=text), changes)


def parse_scenarios(stock: Stock, texts: Iterable[str]) -> tuple[Scenario, ...]:
    """Each one once. With none named, the stock's reference set."""
    return tuple(parse_scenario(stock, text) for text in dict.fromkeys(texts)) or stock.scenarios
