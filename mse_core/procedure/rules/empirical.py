"""Other rules that read indices alone: Australia's tier 4, NAFO's, and two generic ones."""

from dataclasses import replace

from mse_core.messages import N_
from mse_core.procedure import history, preset
from mse_core.procedure.indicators import INDICES
from mse_core.procedure.kind import Kind, Source
from mse_core.procedure.limits import SIDES
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.adjustments import AtMost, Times
from mse_core.procedure.parts.design import Design, Term
from mse_core.procedure.parts.outputs import Catch, LastQuota
from mse_core.procedure.parts.readings import Blend, IndexMean, IndexSlope
from mse_core.procedure.parts.setting import Scale
from mse_core.procedure.parts.shapes import Gain, HalfAtKnee, Ramp
from mse_core.procedure.preset import ByIndex, Defaults, Follows, number

# The length of a reference period where none has been adopted
_DECADE = 10

_TARGET_CATCH = number(
    "target_catch",
    N_("Quota at the target"),
    N_("target quota"),
    N_("By default, the mean catch in the years of the survey's latest ten values."),
    on=setting.CATCH,
)
_TARGET_INDEX = number(
    "target_index",
    N_("Target for the survey"),
    N_("target"),
    N_("By default, the mean of its latest ten values. It stays fixed."),
    on=setting.INDEX,
)
_LIMIT_INDEX = number(
    "limit_index",
    N_("Close the fishery below a survey of"),
    N_("closes below"),
    N_("By default, 20/48 of the target."),
    on=setting.INDEX,
)
_DISCOUNT = number(
    "discount",
    N_("Discount for uncertainty"),
    N_("discount"),
    N_("Australia's is 15%, which is unchecked."),
    0,
    Scale(slider=(0, 0.5, 0.01), bounds=(0, 1)),
)
_MAX_CATCH = number(
    "max_catch",
    N_("Most before the discount"),
    N_("at most"),
    N_("Cmax. Unlike the largest quota, it comes before the discount and the limits."),
    on=setting.CATCH,
)
TIER_4 = Kind(
    "au-tier-4",
    N_("Australian tier 4"),
    N_("The quota is a straight line in the survey: nothing at a limit, a set catch at a target."),
    INDICES,
    Design(
        Catch("target_catch"),
        (Term(IndexMean("window"), Ramp("limit_index", "target_index", capped=False)),),
        (AtMost("max_catch"), Times("discount", discount=True)),
    ).rule(
        *(
            replace(p, unchecked=True)
            for p in (_TARGET_CATCH, _TARGET_INDEX, _LIMIT_INDEX, preset.window(4))
        ),
        _DISCOUNT,
        replace(_MAX_CATCH, optional=True),
        ordered=(("limit_index", "target_index"),),
    ),
    Defaults(
        target_catch=lambda stock: history.reference_catch(stock, _DECADE),
        target_index=lambda stock: history.reference_index(stock, _DECADE),
        limit_index=Follows("target_index", 20 / 48),
        max_rise=0.5,
        max_cut=0.5,
    ),
    source=Source(
        "AFMA",
        "FLBEIA, R/MP_3h_ModelFreeHCR.R (github.com/flr/FLBEIA)",
        N_(
            "Unchecked against the adopted rule: four values in the mean, targets from a reference "
            "period, a limit at 20/48 of the target, and changes of at most 50%."
        ),
        SIDES,
    ),
)

_NAFO_CONSTANTS = (
    replace(preset.gain(0.15, 1), label=N_("Response to the level of the indices")),
    replace(
        preset.gain(1),
        name="rising_gain",
        label=N_("Response to a rising trend"),
        short=N_("rising"),
    ),
    replace(
        preset.gain(2),
        name="falling_gain",
        label=N_("Response to a falling trend"),
        short=N_("falling"),
    ),
    number(
        "target_share",
        N_("Target for each index"),
        N_("target"),
        N_("As a share of its reference level."),
        0.972,
        Scale(slider=(0.5, 1.5, 0.002), bounds=preset.ABOVE_ZERO),
    ),
    number(
        "neutral_trend",
        N_("Trend that changes nothing"),
        N_("neutral trend"),
        N_("A year's change in the indices at which the trend leaves the quota as it is."),
        -0.0056,
        replace(setting.TREND, slider=(-0.05, 0.05, 0.0004)),
    ),
)
MULTI_INDEX = Kind(
    "multi-index",
    N_("NAFO halibut, several indices"),
    N_("The quota follows both the level and the trend of several weighted indices."),
    INDICES,
    Design(
        LastQuota(),
        (
            Term(Blend("level", 3, "target_share"), Gain("gain", 1)),
            Term(Blend("slope", 5), Gain("rising_gain", "neutral_trend", falling="falling_gain")),
        ),
        averaged=True,
    ).rule(
        *(replace(p, unchecked=True) for p in _NAFO_CONSTANTS),
        drawn_as=N_("New quota against the last, by the level alone"),
    ),
    Defaults(max_rise=0.1, max_cut=0.1),
    preset.check_weights,
    short=N_("NAFO halibut"),
    source=Source(
        "NAFO",
        "Greenland halibut, 2017",
        N_("Unchecked against the adopted rule: all of its constants and limits."),
        (*SIDES, "interval"),
    ),
    by_index=ByIndex(5, range(2011, 2016)),
)

_DLMTOOL = "DLMtool, R/MPs_Output.R (github.com/Blue-Matter/DLMtool)"
INDEX_SLOPE = Kind(
    "index-slope",
    N_("Survey trend rule"),
    N_("The quota rises and falls with the recent trend of the survey."),
    INDICES,
    Design(LastQuota(), (Term(IndexSlope("window"), Gain("gain")),)).rule(
        preset.gain(0.4), preset.window(5, least=2)
    ),
    short=N_("Trend"),
    source=Source("", f"Islope1, in {_DLMTOOL}"),
)
INDEX_TARGET = Kind(
    "index-target",
    N_("Survey target rule"),
    N_("The quota stays under the recent catch until the survey is well above its recent level."),
    INDICES,
    Design(
        Catch("target_catch"), (Term(IndexMean("window", "reference_index"), HalfAtKnee(0.8, 1.5)),)
    ).rule(
        replace(
            _TARGET_CATCH, explanation=N_("By default, the mean catch of the last five years.")
        ),
        replace(
            preset.divisor(_TARGET_INDEX),
            name="reference_index",
            label=N_("Reference level of the survey"),
            short=N_("reference"),
        ),
        preset.window(5),
    ),
    Defaults(
        target_catch=lambda stock: float(history.catches(stock)[-5:].mean()),
        reference_index=lambda stock: history.reference_index(stock, _DECADE),
    ),
    short=N_("Target"),
    source=Source("", f"Itarget1, in {_DLMTOOL}"),
)
