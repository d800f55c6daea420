"""The five kinds of procedure of Forrest et al. (2018), which differ in their control points."""

from dataclasses import replace
from functools import partial

from mse_core.messages import N_, check_range
from mse_core.numerics.arrays import Array
from mse_core.parameter import Parameter, Values
from mse_core.procedure import control_points as points
from mse_core.procedure.kind import FULL_ASSESSMENT, Kind, RuleShape
from mse_core.procedure.rules import linear_ramp
from mse_core.stock.description import Stock

_SHORTCUT = ("assessment", "shortcut")
_YEAR_USES = ("rate", "upper", "cutoff")

ASSESSMENT = Parameter(
    "assessment",
    N_("How the stock is assessed"),
    N_(
        "The full assessment fits a model to the data, as scientists would. The shortcut is a "
        "quick preview that adds errors to the truth. Nobody can have perfect information."
    ),
    default=FULL_ASSESSMENT,
    form="choice",
    choices={
        FULL_ASSESSMENT: N_("Full assessment"),
        "shortcut": N_("Shortcut preview"),
        "perfect": N_("Perfect information"),
    },
)
SHORTCUT_ERRORS = (
    Parameter(
        "bias",
        N_("Shortcut: usual overestimate of the stock"),
        N_("At 20%, the stock is thought a fifth larger than it is. Below 0, smaller."),
        default=0,
        bounds=(-0.9, 5),
        slider=(-0.5, 1, 0.05),
        short=N_("bias"),
        unit="%",
        needs=_SHORTCUT,
    ),
    Parameter(
        "error",
        N_("Shortcut: size of chance errors"),
        N_("How far an estimate of the stock typically strays, either way."),
        default=0.2,
        bounds=(0, 2),
        slider=(0, 0.6, 0.05),
        short=N_("error"),
        unit="%",
        needs=_SHORTCUT,
    ),
    Parameter(
        "persistence",
        N_("Shortcut: how long errors last"),
        N_("The share of one year's error that is still there the next year (autocorrelation)."),
        default=0.7,
        bounds=(0, 1),
        slider=(0, 0.95, 0.05),
        short=N_("error persistence"),
        unit="%",
        needs=_SHORTCUT,
    ),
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


def _removal_rate(explanation: str) -> Parameter:
    return Parameter(
        "removal_rate",
        N_("Fishing rate when the stock is healthy"),
        explanation,
        default=1,
        bounds=(0, 10),
        slider=(0, 2, 0.05),
        symbol="LRR",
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
        unit="%",
    )
    label = N_("Close the fishery below")
    return first, replace(
        first, name="cutoff", label=label, default=upper / 2, symbol="", short=N_("cutoff")
    )


def _year(name: str, label: str, short: str, explanation: str) -> Parameter:
    """A calendar year. Its default and its slider come from the stock's history."""
    return Parameter(
        name, label, explanation, 0, (0, 9999), (0, 9999, 1), "", short, "year", "whole"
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
_OF_B0 = _thresholds(N_("As a share of the estimated unfished stock size (B0)."), 0.4, 1)
_USUAL, _LOW = _thresholds(N_("As a share of the stock's usual size in the past."), 1, 2)


def _suggest(stock: Stock) -> Values:
    """Assess every second year, and take all the years that have data as the past."""
    ends = {"from": stock.management.first_year, "to": stock.last_year}
    return {"interval": 2} | {f"{use}_{end}": ends[end] for use in _YEAR_USES for end in ends}


def _check_years(stock: Stock, values: Values) -> None:
    for first, last in ((f"{use}_from", f"{use}_to") for use in _YEAR_USES):
        if first in values:
            check_range(first, values[first], stock.first_year, stock.last_year)
            check_range(last, values[last], values[first], stock.last_year)


def _share_of_rate(values: Values, status: Array) -> Array:
    share: Array = values["removal_rate"] * linear_ramp(status, values["cutoff"], values["upper"])
    return share


def _kind(
    name: str,
    title: str,
    explanation: str,
    levers: tuple[Parameter, ...],
    locate: points.Locator,
    axes: tuple[str, str],
    ordered: tuple[tuple[str, str], ...] = (("cutoff", "upper"),),
) -> Kind:
    return Kind(
        name,
        title,
        explanation,
        (*levers[:3], ASSESSMENT, *SHORTCUT_ERRORS, *levers[3:]),
        points.ramped_limit,
        estimator=partial(points.from_data, locate),
        oracle=partial(points.from_truth, locate),
        shape=RuleShape(axes[0], "%", axes[1], "%", _share_of_rate, corners=("cutoff", "upper")),
        ordered=ordered,
        control_points=locate,
        suggest=_suggest,
        check=_check_years,
        fits_model=True,
        uses_ages=True,
        tracks_spawners=True,
        batch=200,
    )


_AGAINST_B0 = N_("Estimated stock, % of unfished")
_AGAINST_FMSY = N_("Fishing rate against FMSY")
_AGAINST_PAST_RATE = N_("Fishing rate against the past rate")

REFERENCE_KINDS = (
    _kind(
        "msy",
        N_("MSY rule"),
        N_("Aims for the greatest long-term catch (MSY), as the assessment estimates it."),
        (
            _OF_FMSY,
            *_thresholds(
                N_("As a share of the estimated stock size that yields the most (BMSY)."), 0.8, 2
            ),
        ),
        points.msy_points,
        (N_("Estimated stock, % of BMSY"), _AGAINST_FMSY),
    ),
    _kind(
        "spr",
        N_("SPR rule"),
        N_("Fishes at the rate that leaves each young fish a set share of its lifetime spawning."),
        (
            SPR,
            *_thresholds(
                N_("As a share of the estimated long-run stock size at the SPR rate."), 0.8, 2
            ),
            _removal_rate(N_("As a share of the estimated SPR rate. Higher fishes harder.")),
        ),
        points.spr_points,
        (N_("Estimated stock, % of its size at the SPR rate"), N_("Fishing rate against SPR rate")),
    ),
    _kind(
        "historical",
        N_("Historical rule"),
        N_("Fishes as in the past, cuts back below the usual stock size, and stops at a past low."),
        (
            _OF_PAST_RATE,
            _USUAL,
            replace(_LOW, default=1, explanation=N_("As a share of the stock's past low.")),
            *RATE_YEARS,
            *BIOMASS_YEARS,
        ),
        points.historical_points,
        (N_("Estimated stock, % of its usual size"), _AGAINST_PAST_RATE),
        ordered=(),
    ),
    _kind(
        "b0-fmsy",
        N_("B0 rule with FMSY"),
        N_("Fishes at the rate of greatest long-term catch, and cuts back by the unfished size."),
        (_OF_FMSY, *_OF_B0),
        points.b0_fmsy_points,
        (_AGAINST_B0, _AGAINST_FMSY),
    ),
    _kind(
        "b0-fhist",
        N_("B0 rule with past rate"),
        N_("Fishes at the average rate of the past, and cuts back by the unfished size."),
        (_OF_PAST_RATE, *_OF_B0, *RATE_YEARS),
        points.b0_fhist_points,
        (_AGAINST_B0, _AGAINST_PAST_RATE),
    ),
)
