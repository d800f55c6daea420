"""Makes the scenarios of a grid. A factor is written `NAME=LEVEL/LEVEL@WEIGHT/LEVEL@robustness`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from mse_core.fitting.variant import HYPOTHESES, parse_scenario, settings_of, vary
from mse_core.messages import N_, InputError
from mse_core.numerics.least_squares import Check, no_check
from mse_core.parameter import Parameter, value_text
from mse_core.stock.description import Stock
from mse_core.stock.grid import BASE, CellFit, Design, Factor, Grid, Level
from mse_core.stock.note import Note, warning
from mse_core.stock.scenario import RECRUITMENT, Scenario
from mse_core.stock.stress import STRESSES

GivenFactors: TypeAlias = str | Sequence[str] | Mapping[str, object]

ROBUSTNESS = "robustness"
# A cell's description, and what joins the words for its levels in its label
CELL_DESCRIPTION = N_("One of the grid's scenarios.")
LABEL_JOINT = " · "
UNCHANGED = N_("with no stress added")
_RANKS = {
    "steepness": (
        N_("slowest to rebuild"),
        N_("slower to rebuild"),
        N_("medium rebuilding"),
        N_("quicker to rebuild"),
        N_("quickest to rebuild"),
    ),
    "natural_mortality": (
        N_("fewest natural deaths"),
        N_("fewer natural deaths"),
        N_("medium natural deaths"),
        N_("more natural deaths"),
        N_("most natural deaths"),
    ),
}
# Which of those words so many levels get, from the lowest up
_RANKS_USED = {2: (1, 3), 3: (1, 2, 3), 4: (0, 1, 3, 4), 5: (0, 1, 2, 3, 4)}


class Refit(NamedTuple):
    """One fit to the history. Cells that differ only in their futures share it."""

    scenario: Scenario
    changes: tuple[tuple[str, Any], ...]


def parse_factor(text: str) -> Factor:
    """Read `steepness=0.5/0.6@2/0.3@robustness`. `make_design` checks the values."""
    name, equals, levels = (part.strip() for part in text.partition("="))
    if not (equals and levels):
        raise InputError(
            "factor is '{value}', but must be NAME=LEVEL/LEVEL, such as steepness=0.5/0.7@2.",
            value=text,
        )
    parts = (level.partition("@") for level in levels.split("/"))
    return make_factor(name, [(value.strip(), role if at else 1) for value, at, role in parts])


def factor_option(factor: Factor) -> str:
    """The text that `parse_factor` reads."""

    def text(level: Level) -> str:
        role = ROBUSTNESS if level.robustness else value_text(level.weight)
        return value_text(level.value) + f"@{role}" * (role != "1")

    return f"{factor.name}={'/'.join(map(text, factor.levels))}"


def make_factor(name: str, levels: Iterable[tuple[object, object]]) -> Factor:
    """From each level's value, with its weight or the word "robustness"."""

    def level(value: object, role: object) -> Level:
        if isinstance(value, str) and not value.strip():
            raise InputError(
                "The factor {name} has an empty level. Give a value, or 'none' for a stress test "
                "that is off.",
                name=name,
            )
        if isinstance(role, str) and role.strip().lower() == ROBUSTNESS:
            return Level.parse({"value": value, "robustness": True})
        try:
            weight = float(role)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise InputError(
                "A level of {name} has the weight '{value}'. Give a number, or 'robustness'.",
                name=name,
                value=role,
            ) from None
        return Level.parse({"value": value, "weight": weight})

    if not (made := [level(*one) for one in levels]):
        raise InputError("The factor {name} has no levels.", name=name)
    return Factor.parse({"name": name, "levels": made})


def factor_parameters(stock: Stock, scenario: Scenario, names: Iterable[str]) -> list[Parameter]:
    """The settings of these names. As a factor, a stress test may be off."""
    known = settings_of(stock, scenario, names)
    return [replace(known[n], optional=True) if n in STRESSES else known[n] for n in names]


def make_design(stock: Stock, factors: Sequence[Factor], bases: Sequence[str] = ()) -> Design:
    """With every level checked. Several `bases` are a factor, and none means the stock's first."""
    if not factors:
        raise InputError("A grid needs at least one factor.")
    bases = list(dict.fromkeys(bases))
    if named := next((factor for factor in factors if factor.name == BASE), None):
        if bases:
            raise InputError("The scenarios are already a factor, so name no other to start from.")
        bases = [str(value) for value in named.values]
    elif len(bases) > 1:
        factors = [make_factor(BASE, [(base, 1) for base in bases]), *factors]
    bases = bases or [stock.scenarios[0].name]
    names = [factor.name for factor in factors if factor.name != BASE]
    checked = {factor.name: factor for factor in factors}
    for base in bases:
        for parameter in factor_parameters(stock, _base(stock, base), names):
            factor = checked[parameter.name]
            levels = [one.replace(value=parameter.parse(one.value)) for one in factor.levels]
            checked[factor.name] = factor.replace(levels=levels)
    return Design.parse({"base": bases[0], "factors": [checked[f.name] for f in factors]})


@lru_cache(maxsize=16)
def _base(stock: Stock, text: str) -> Scenario:
    return parse_scenario(stock, text)


def design_notes(stock: Stock, design: Design) -> list[Note]:
    """A factor that does less than people would think."""
    settings = [design.settings(cell) for cell in design.cells]
    sources = {
        changes.get(RECRUITMENT.name, _base(stock, base).stock_recruit.source)
        for base, changes in settings
        if "steepness" in changes
    }
    template = N_(
        "Future young fish are picked from past years here, so steepness moves the reference "
        "points and not the stock. To test it, take them from the stock-recruit curve."
    )
    return [warning(template)] if sources and "curve" not in sources else []


def refit_of(stock: Stock, design: Design, cell: str) -> Refit:
    """What must be fitted for a cell."""
    base, changes = design.settings(cell)
    return Refit(_base(stock, base), tuple(c for c in changes.items() if c[0] in HYPOTHESES))


def refits(stock: Stock, design: Design) -> list[Refit]:
    """All that must be fitted, each once."""
    return list(dict.fromkeys(refit_of(stock, design, cell) for cell in design.cells))


def fit_cell(stock: Stock, refit: Refit, check: Check = no_check) -> CellFit:
    """A history that cannot be fitted is a result, so that the other cells go on."""
    try:
        scenario = vary(stock, refit.scenario, dict(refit.changes), check)
    except InputError as error:
        note = warning(error.template, **{name: str(v) for name, v in error.values.items()})
        return CellFit(failure=note if note.is_plain else warning("{cause}", cause=str(error)))
    return CellFit(scenario=scenario if scenario.is_fitted else None)


def fitted_grid(stock: Stock, design: Design, fit: Callable[[Refit], CellFit]) -> Grid:
    """`fit` is called once for each of the `refits`."""
    fits = {refit: fit(refit) for refit in refits(stock, design)}
    return Grid(design=design, fits=tuple(fits[refit_of(stock, design, c)] for c in design.cells))


def check_grid(stock: Stock, grid: Grid) -> None:
    """For one from outside: that it is the stock's, and that nothing is left to fit."""
    design = grid.design
    named = any(factor.name == BASE for factor in design.factors)
    bases = [stock.scenario(design.settings(cell)[0]) for cell in design.cells]
    whole = make_design(stock, design.factors, [] if named else [design.base]) == design
    for base, fit in zip(bases, grid.fits, strict=True):
        whole &= bool(fit.failure) or base.is_fitted == bool(fit.scenario)
        if fit.scenario:
            stock.replace(scenarios=[fit.scenario])
    if not whole:
        raise InputError("The grid must have one fit for each of its scenarios.")


@lru_cache(maxsize=8)
def cell_scenarios(stock: Stock, grid: Grid) -> dict[str, Scenario]:
    """The scenario of each cell that was fitted, reference or not. Nothing is fitted here."""
    design, found = grid.design, {}
    for name, fit in zip(design.cells, grid.fits, strict=True):
        if not fit.failure:
            base, changes = design.settings(name)
            if fit.scenario:
                changes = {n: value for n, value in changes.items() if n not in HYPOTHESES}
            scenario = vary(stock, fit.scenario or _base(stock, base), changes)
            words = (level_label(f, design.cells[name][f.name]) for f in design.factors)
            label = LABEL_JOINT.join(filter(None, words)) or UNCHANGED
            found[name] = scenario.replace(name=name, label=label, description=CELL_DESCRIPTION)
    return found


def level_label(factor: Factor, level: Level) -> str:
    """Plain words for its rank, or else the setting's own label, to which a screen adds the value.

    They hold no number, so that they can be translated. A stress test that is off has none.
    """
    if level.value is None or factor.name == BASE:
        return str(level.value or "")
    if factor.name == RECRUITMENT.name:
        return RECRUITMENT.choices[str(level.value)]
    if factor.name in _RANKS and (used := _RANKS_USED.get(len(factor.levels))):
        rank = sum(float(value or 0) < float(level.value) for value in factor.values)
        return _RANKS[factor.name][used[rank]]
    return (
        HYPOTHESES[factor.name].short if factor.name in HYPOTHESES else STRESSES[factor.name].label
    )


def given_factors(factors: GivenFactors) -> list[Factor]:
    """From texts, or by name from a list of values or a mapping of values to their weights."""
    if not isinstance(factors, Mapping):
        return [parse_factor(text) for text in ([factors] if isinstance(factors, str) else factors)]
    made = []
    for name, levels in factors.items():
        if isinstance(levels, str):
            made.append(parse_factor(f"{name}={levels}"))
        elif isinstance(levels, Mapping):
            made.append(make_factor(name, levels.items()))
        else:
            values = levels if isinstance(levels, Iterable) else [levels]
            made.append(make_factor(name, [(value, 1) for value in values]))
    return made
