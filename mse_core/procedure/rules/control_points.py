"""The rule of Forrest et al. (2018), with its five sets of control points (section 2.2.4)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from mse_core.assessment.estimate import ControlPoints, Estimate, StockState
from mse_core.assessment.statistical_catch_at_age.priors import Priors
from mse_core.messages import N_, Amount, Worded, check_range
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure.indicators import STATISTICAL_CATCH_AT_AGE
from mse_core.procedure.kind import Kind
from mse_core.procedure.parts.design import READS, STARTS_FROM
from mse_core.procedure.parts.outputs import AT_THAT_RATE, FishingMortality
from mse_core.procedure.parts.readings import Spawners
from mse_core.procedure.parts.shapes import Ramp
from mse_core.procedure.rules.rule import Locator, Rule, RuleShape, linear_ramp
from mse_core.stock.description import Stock

Phrasing: TypeAlias = Callable[[Values, Stock], Worded]

_YEAR_USES = ("rate", "upper", "cutoff")


def _advise(_values: Values, estimate: Estimate, _last_limit: Array) -> Array:
    """The catch at an F that rises in a straight line from the cutoff to the upper point."""
    stock, points = estimate.state, estimate.control
    assert stock is not None and points is not None
    return stock.catch_at(points.rate * linear_ramp(stock.spawning, points.cutoff, points.upper))


def _share_of_rate(values: Values, status: Array) -> Array:
    share: Array = values["removal_rate"] * linear_ramp(status, values["cutoff"], values["upper"])
    return share


def _multiples(values: Values, rate: Array, biomass: Array) -> ControlPoints:
    cutoff, upper = values["cutoff"] * biomass, values["upper"] * biomass
    return ControlPoints(biomass, cutoff, upper, values["removal_rate"] * rate)


def _historical_points(values: Values, stock: StockState) -> ControlPoints:
    """The upper point rests on a mean of past biomass, and the cutoff on a past low."""
    usual = stock.past_spawning[_years(values, "upper", stock)].mean(axis=0)
    lowest = stock.past_spawning[_years(values, "cutoff", stock)].min(axis=0)
    points = _multiples(values, _past_rate(values, stock), usual)
    return replace(points, cutoff=values["cutoff"] * lowest)


def _past_rate(values: Values, stock: StockState) -> Array:
    rate: Array = stock.past_fishing[_years(values, "rate", stock)].mean(axis=0)
    return rate


def _years(values: Values, use: str, stock: StockState) -> slice:
    first, last = (int(values[f"{use}_{end}"]) - stock.first_year for end in ("from", "to"))
    return slice(first, last + 1)


def _suggest(stock: Stock) -> Values:
    """Assess every second year, and take all the years that have data as the past."""
    ends = {"from": stock.management.first_year, "to": stock.last_year}
    return {"interval": 2} | {f"{use}_{end}": ends[end] for use in _YEAR_USES for end in ends}


def _check_years(parameters: tuple[Parameter, ...], stock: Stock, values: Values) -> None:
    named = {parameter.name: parameter.mention for parameter in parameters}
    earliest = (
        Priors.of(stock).first_year if values.get("assessment") == "full" else stock.first_year
    )
    for first, last in ((f"{use}_from", f"{use}_to") for use in _YEAR_USES):
        if first in values:
            check_range(named[first], values[first], earliest, stock.last_year, "year")
            check_range(named[last], values[last], values[first], stock.last_year, "year")


def _past_rate_words(values: Values, _stock: Stock) -> Worded:
    return Worded(
        N_("{level} of the average fishing rate of {first} to {last}"),
        level=Amount(values["removal_rate"], "%"),
        **_span(values, "rate"),
    )


def _usual_size_words(values: Values, _stock: Stock) -> Worded:
    text = N_("the assessed spawning stock as a share of its average of {first} to {last}")
    return Worded(text, **_span(values, "upper"))


def _spr_size_words(_values: Values, _stock: Stock) -> Worded:
    return Worded(N_("the assessed spawning stock as a share of its long-run size at the SPR rate"))


def _span(values: Values, use: str) -> dict[str, int]:
    return {"first": int(values[f"{use}_from"]), "last": int(values[f"{use}_to"])}


def _words(status: Phrasing, rate: Phrasing, values: Values, stock: Stock) -> list[Worded]:
    ramp = Ramp("cutoff", "upper").words(values, "%", Amount(values["removal_rate"], "%"))
    if "cutoff_from" in values:
        text = N_(
            "When that is {top} or more, the whole amount applies. "
            "Below that it falls in a straight line, "
            "to nothing at {foot} of the lowest stock of {first} to {last}."
        )
        top, foot = Amount(values["upper"], "%"), Amount(values["cutoff"], "%")
        ramp = [Worded(text, top=top, foot=foot, **_span(values, "cutoff"))]
    start = Worded(STARTS_FROM, amount=rate(values, stock))
    return [start, Worded(READS, reading=status(values, stock)), *ramp, Worded(AT_THAT_RATE)]


def _kind(
    name: str,
    title: str,
    explanation: str,
    parameters: tuple[Parameter, ...],
    locate: Locator,
    axes: tuple[str, str],
    phrases: tuple[Phrasing, Phrasing],
    ordered: tuple[tuple[str, str], ...] = (("cutoff", "upper"),),
) -> Kind:
    """`axes` label status and rate, and `phrases` word them. Three parameters are not minor."""
    shape = RuleShape(axes[1], "%", _share_of_rate, "removal_rate", ("cutoff", "upper"), axes[0])
    rule = Rule(
        _advise,
        parameters[:3],
        shape,
        ordered,
        locate,
        minor=parameters[3:],
        words=partial(_words, *phrases),
    )
    check = partial(_check_years, parameters)
    return Kind(name, title, explanation, STATISTICAL_CATCH_AT_AGE, rule, _suggest, check)


def _removal_rate(explanation: str) -> Parameter:
    return Parameter(
        "removal_rate",
        N_("Fishing rate when the stock is healthy"),
        explanation,
        default=1,
        bounds=(0, 10),
        slider=(0, 2, 0.05),
        symbol="LRR",
        short=N_("fishing rate"),
        unit="%",
    )


def _thresholds(explanation: str, upper: float, highest: float) -> tuple[Parameter, Parameter]:
    """The upper stock reference, and a cutoff at half of it."""
    first = Parameter(
        "upper",
        N_("Start to cut back below"),
        explanation,
        default=upper,
        bounds=(0, 10),
        slider=(0, highest, 0.01),
        symbol="USR",
        short=N_("cuts back below"),
        unit="%",
    )
    label = N_("Close the fishery below")
    return first, replace(
        first, name="cutoff", label=label, default=upper / 2, symbol="", short=N_("closes below")
    )


def _year(name: str, label: str, short: str, explanation: str) -> Parameter:
    """A calendar year. Its default and its slider come from the stock's history."""
    return Parameter(
        name, label, explanation, 0, (0, 9999), (0, 9999, 1), "", short, "year", "whole"
    )


SPR = Parameter(
    "spr",
    N_("Share of lifetime spawning to protect"),
    N_("What each young fish goes on to spawn, against no fishing. Lower fishes harder."),
    default=0.4,
    bounds=(0.05, 0.99),
    slider=(0.2, 0.8, 0.01),
    symbol="SPR",
    unit="%",
)
_RATE_YEARS = N_("The past fishing rate is the average over these years.")
_UPPER_YEARS = N_("The usual stock size is the average over these years.")
_CUTOFF_YEARS = N_("The past low is the smallest stock size in these years.")
RATE_YEARS = (
    _year("rate_from", N_("Past fishing rate: first year"), N_("rate from"), _RATE_YEARS),
    _year("rate_to", N_("Past fishing rate: last year"), N_("rate to"), _RATE_YEARS),
)
BIOMASS_YEARS = (
    _year("upper_from", N_("Usual stock size: first year"), N_("usual from"), _UPPER_YEARS),
    _year("upper_to", N_("Usual stock size: last year"), N_("usual to"), _UPPER_YEARS),
    _year("cutoff_from", N_("Past low: first year"), N_("low from"), _CUTOFF_YEARS),
    _year("cutoff_to", N_("Past low: last year"), N_("low to"), _CUTOFF_YEARS),
)
_OF_FMSY = _removal_rate(
    N_("As a share of the estimated rate of greatest long-term catch (FMSY). Higher fishes harder.")
)
_OF_PAST_RATE = _removal_rate(
    N_("As a share of the estimated average rate in the past. Higher fishes harder.")
)
_OF_BMSY = _thresholds(
    N_("As a share of the estimated stock size that yields the most (BMSY)."), 0.8, 2
)
_OF_SPR_RATE = _removal_rate(N_("As a share of the estimated SPR rate. Higher fishes harder."))
_OF_SPR_SIZE = _thresholds(
    N_("As a share of the estimated long-run stock size at the SPR rate."), 0.8, 2
)
_OF_B0 = _thresholds(N_("As a share of the estimated unfished stock size (B0)."), 0.4, 1)
_USUAL, _LOW = _thresholds(N_("As a share of the stock's usual size in the past."), 1, 2)
_AGAINST_B0 = N_("Estimated stock, % of unfished")
_AGAINST_FMSY = N_("Fishing rate against FMSY")
_AGAINST_PAST_RATE = N_("Fishing rate against the past rate")
_FMSY_WORDS = FishingMortality("removal_rate", "fmsy").words

MSY = _kind(
    "msy",
    N_("Best-yield rule (MSY)"),
    N_("Aims for the greatest long-term catch (MSY), as the assessment estimates it."),
    (_OF_FMSY, *_OF_BMSY),
    lambda values, stock: _multiples(values, *stock.at_msy()),
    (N_("Estimated stock, % of BMSY"), _AGAINST_FMSY),
    (Spawners("bmsy").words, _FMSY_WORDS),
)
SPR_PROXY = _kind(
    "spr",
    N_("Spawning-share rule (SPR)"),
    N_("Fishes at the rate that leaves each young fish a set share of its lifetime spawning."),
    (SPR, *_OF_SPR_SIZE, _OF_SPR_RATE),
    lambda values, stock: _multiples(values, *stock.at_spr(values["spr"])),
    (N_("Estimated stock, % of its size at the SPR rate"), N_("Fishing rate against SPR rate")),
    (_spr_size_words, FishingMortality("removal_rate", "spr").words),
)
_PAST_LOW = replace(_LOW, default=1, explanation=N_("As a share of the stock's past low."))
HISTORICAL = _kind(
    "historical",
    N_("Historical rule"),
    N_("Fishes as in the past, cuts back below the usual stock size, and stops at a past low."),
    (_OF_PAST_RATE, _USUAL, _PAST_LOW, *RATE_YEARS, *BIOMASS_YEARS),
    _historical_points,
    (N_("Estimated stock, % of its usual size"), _AGAINST_PAST_RATE),
    (_usual_size_words, _past_rate_words),
    ordered=(),
)
B0_FMSY = _kind(
    "b0-fmsy",
    N_("Best-yield rule (B0)"),
    N_("Fishes at the rate of greatest long-term catch, and cuts back by the unfished size."),
    (_OF_FMSY, *_OF_B0),
    lambda values, stock: _multiples(values, stock.at_msy()[0], stock.b0),
    (_AGAINST_B0, _AGAINST_FMSY),
    (Spawners("b0").words, _FMSY_WORDS),
)
B0_FHIST = _kind(
    "b0-fhist",
    N_("Past-rate rule (B0)"),
    N_("Fishes at the average rate of the past, and cuts back by the unfished size."),
    (_OF_PAST_RATE, *_OF_B0, *RATE_YEARS),
    lambda values, stock: _multiples(values, _past_rate(values, stock), stock.b0),
    (_AGAINST_B0, _AGAINST_PAST_RATE),
    (Spawners("b0").words, _past_rate_words),
)
