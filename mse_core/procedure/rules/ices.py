"""ICES's advice rules: rfb, rb and chr for stocks of category 3, and the MSY advice rule."""

import math
from dataclasses import replace
from typing import Any

from mse_core.messages import N_
from mse_core.numerics.rounding import significant
from mse_core.parameter import Parameter, Values
from mse_core.procedure import history, preset
from mse_core.procedure.indicators import INDICES, INDICES_AND_LENGTHS, STATISTICAL_CATCH_AT_AGE
from mse_core.procedure.kind import Kind, Source
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.adjustments import Times
from mse_core.procedure.parts.design import Design, Term
from mse_core.procedure.parts.outputs import FishingMortality, LastQuota, PerIndex
from mse_core.procedure.parts.readings import IndexMean, IndexRatio, MeanLength, Spawners
from mse_core.procedure.parts.setting import Scale
from mse_core.procedure.parts.shapes import Proportional, Ramp
from mse_core.procedure.preset import Defaults, number
from mse_core.stock.description import Stock
from mse_core.stock.lengths import length_terms
from mse_core.stock.note import Note, warning

# Of von Bertalanffy's k, per year: where rfb's multiplier drops, and where the rule ends
_SLOW_GROWTH, _FAST_GROWTH = 0.2, 0.32


def _growth_rate(stock: Stock) -> float:
    terms = length_terms(stock)
    assert terms
    return terms.growth_rate


def _grows_too_fast(stock: Stock, _values: Values) -> list[Note]:
    text = N_("ICES uses this rule only where the growth rate k is under 0.32. Here it is {rate}.")
    return [warning(text, rate=_growth_rate(stock))] * (_growth_rate(stock) >= _FAST_GROWTH)


def _rate_from_simulated_lengths(stock: Stock, values: Values) -> list[Note]:
    usual = history.sustainable_catch_per_index(stock)
    if stock.lengths.values or usual is None or not math.isclose(values["harvest_rate"], usual):
        return []
    text = N_(
        "The stock has no record of mean length, so the quota per unit of survey comes from the "
        "first scenario's modelled lengths."
    )
    return [warning(text)]


def _multiplier(default: float | None) -> Parameter:
    explanation = N_("A margin of safety on the rule's result. Higher fishes harder.")
    scale = Scale(slider=(0, 1.5, 0.01), bounds=(0, 10))
    return number("multiplier", N_("Multiplier"), N_("multiplier"), explanation, default, scale)


_TRIGGER = preset.divisor(
    number(
        "trigger",
        N_("Cut back below a survey of"),
        N_("cuts back below"),
        N_("By default, 1.4 times the lowest value on record. It stays fixed."),
        on=setting.INDEX,
    )
)
_HARVEST_RATE = number(
    "harvest_rate",
    N_("Quota per unit of survey"),
    N_("quota per unit"),
    N_(
        "By default, the mean catch per unit of survey in the years when the mean length of the "
        "catch was above its target. That needs lengths, and at least one such year."
    ),
    on=setting.PER_INDEX,
)
_CATEGORY_3 = Source("ICES", "S. Fischer, cat3advice, vignette (github.com/shfischer/cat3advice)")
# The limits hold only while the safeguard b is 1, and the index is two years older than the advice.
_ADOPTED: dict[str, Any] = {
    "trigger": lambda stock: 1.4 * min(stock.indices[stock.management.survey].observed),
    "max_rise": 0.2,
    "max_cut": 0.3,
    "waive_below": 1,
    "lag": 1,
}
_AGAINST_TRIGGER = N_("Survey, % of its trigger")
_SAFEGUARD_AXIS = N_("Share kept by the safeguard")
_B = Term(IndexMean(1, "trigger", _AGAINST_TRIGGER), Ramp(0, 1))
_R = Term(IndexRatio(2, 3), Proportional())
_F = Term(MeanLength("target_length"), Proportional())
_M = (Times("multiplier"),)

RFB = Kind(
    "ices-rfb",
    N_("ICES rfb rule"),
    N_("The quota follows the survey's trend and the length of the fish that are caught."),
    INDICES_AND_LENGTHS,
    Design(LastQuota(), (_B, _R, _F), _M).rule(
        _multiplier(None), _TRIGGER, preset.TARGET_LENGTH, drawn_as=_SAFEGUARD_AXIS
    ),
    Defaults(
        multiplier=lambda stock: 0.95 if _growth_rate(stock) < _SLOW_GROWTH else 0.9,
        target_length=history.target_length,
        interval=2,
        **_ADOPTED,
    ),
    source=_CATEGORY_3,
    cautions=_grows_too_fast,
)
RB = Kind(
    "ices-rb",
    N_("ICES rb rule"),
    N_("The quota follows the survey's trend, with a wide margin for having no lengths."),
    INDICES,
    Design(LastQuota(), (_B, _R), _M).rule(_multiplier(0.5), _TRIGGER, drawn_as=_SAFEGUARD_AXIS),
    Defaults(interval=2, **_ADOPTED),
    source=_CATEGORY_3,
)
CHR = Kind(
    "ices-chr",
    N_("ICES constant harvest rate (chr)"),
    N_("The quota is a fixed amount for each unit of survey, and less when the survey is low."),
    INDICES,
    Design(
        PerIndex("harvest_rate", index=IndexMean("window")),
        (Term(IndexMean("window", "trigger", _AGAINST_TRIGGER), Ramp(0, 1)),),
        _M,
    ).rule(_multiplier(0.5), _HARVEST_RATE, _TRIGGER, preset.window(1)),
    Defaults(harvest_rate=history.sustainable_catch_per_index, **_ADOPTED),
    short=N_("ICES chr"),
    source=_CATEGORY_3,
    cautions=_rate_from_simulated_lengths,
)

_F_TARGET = number(
    "f_target",
    N_("Fishing mortality when the stock is healthy"),
    N_("fishing rate"),
    N_(
        "The adopted FMSY, on the most heavily fished age and not as a mean over ages. The "
        "default is a stand-in: the FMSY of the stock's scenarios."
    ),
    on=setting.FISHING_MORTALITY,
)
_B_TRIGGER = replace(
    setting.SPAWNING(_TRIGGER),
    label=N_("Start to cut back below"),
    explanation=N_("MSY Btrigger. The default is a stand-in: 80% of the scenarios' BMSY."),
)
_CLOSE_BELOW = preset.closure(
    N_("Such as Blim. When off, fishing falls in a straight line to nothing at a stock of 0."),
    setting.SPAWNING,
)
MSY_ADVICE = Kind(
    "ices-msy",
    N_("ICES MSY advice rule"),
    N_("Fishes at a fixed rate, and in proportion to the stock when that is below a trigger."),
    STATISTICAL_CATCH_AT_AGE,
    Design(
        FishingMortality("f_target"),
        (Term(Spawners(), Ramp(0, "trigger", closed_below="close_below")),),
    ).rule(_F_TARGET, _B_TRIGGER, _CLOSE_BELOW),
    Defaults(
        f_target=lambda stock: history.reference_point(stock, "fmsy"),
        trigger=lambda stock: significant(0.8 * history.reference_point(stock, "bmsy")),
        assessment=preset.quickest_assessment,
    ),
    short=N_("ICES MSY"),
    source=Source("ICES", "FLBEIA, R/MP_3c_HCR_ICES_MSY.R (github.com/flr/FLBEIA)"),
)
