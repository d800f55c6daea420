"""The rules of two US councils: the Pacific's 40-10 with its P* buffer, and the North Pacific's."""

import math
from dataclasses import replace

from mse_core.messages import N_
from mse_core.procedure import preset
from mse_core.procedure.indicators import STATISTICAL_CATCH_AT_AGE
from mse_core.procedure.kind import Kind, Source
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.adjustments import Buffer
from mse_core.procedure.parts.design import Design, Term
from mse_core.procedure.parts.outputs import CatchAtSpr, FishingMortality
from mse_core.procedure.parts.readings import Spawners
from mse_core.procedure.parts.setting import Scale
from mse_core.procedure.parts.shapes import Ramp
from mse_core.procedure.preset import Defaults, number
from mse_core.procedure.rules.control_points import SPR
from mse_core.stock.description import Stock


def _sigma_growth(stock: Stock) -> float:
    """With two sexes, natural mortality is their geometric mean."""
    biology = stock.biology
    mortality = math.sqrt(biology.natural_mortality * (biology.males or biology).natural_mortality)
    return 0.52 * mortality if mortality > 0.15 else 0.075


_P_STAR = number(
    "p_star",
    N_("Accepted risk of overfishing"),
    "P*",
    N_("P*. Lower leaves a wider buffer below the overfishing limit."),
    0.45,
    Scale(slider=(0.25, 0.5, 0.01), bounds=(0.01, 0.5)),
)
_SIGMA = number(
    "sigma",
    N_("Uncertainty of the assessment"),
    "σ",
    N_("σ is 0.5, 1 or 2 for a stock of category 1, 2 or 3."),
    0.5,
    Scale("", (0, 2, 0.05), (0, 2)),
)
_GROWTH = number(
    "sigma_growth",
    N_("Yearly growth of that uncertainty"),
    N_("σ grows"),
    N_("By default 7.5%, or 0.52 times natural mortality where that is over 0.15."),
    on=Scale(slider=(0, 0.4, 0.005), bounds=(0, 10)),
)
_THRESHOLDS = preset.thresholds(
    N_("As a share of the unfished size. For flatfish they are 25% and 5%, which is unchecked."),
    setting.DEPLETION,
    0.4,
    0.1,
)
PACIFIC = Kind(
    "us-pacific",
    N_("US Pacific 40-10 rule"),
    N_(
        "Takes the overfishing limit less a buffer for uncertainty, less again below 40% of "
        "unfished, and none below 10%."
    ),
    STATISTICAL_CATCH_AT_AGE,
    Design(
        CatchAtSpr(),
        (Term(Spawners("b0"), Ramp("cutoff", "upper", straight_catch=True)),),
        (Buffer("p_star", "sigma", "sigma_growth"),),
    ).rule(
        replace(SPR, default=0.5),
        *_THRESHOLDS,
        _P_STAR,
        _SIGMA,
        _GROWTH,
        ordered=(("cutoff", "upper"),),
    ),
    Defaults(sigma_growth=_sigma_growth, assessment=preset.quickest_assessment),
    short=N_("US Pacific"),
    source=Source(
        "PFMC",
        "PEPtools, R/buffer_fxn.R (github.com/pfmc-assessments/PEPtools); Stock Synthesis, "
        "SS_benchfore.tpl (github.com/nmfs-ost/ss3-source-code)",
    ),
)

_SEA_LIONS = preset.closure(
    N_("As a share of B40. For the prey of sea lions it is 50% (B20), which is unchecked."),
    setting.SHARE,
)
TIER_3 = Kind(
    "us-tier-3",
    N_("US North Pacific tier 3"),
    N_("Fishes at the rate that protects 40% of lifetime spawning, and less below its stock size."),
    STATISTICAL_CATCH_AT_AGE,
    Design(
        FishingMortality(1, "spr"),
        (Term(Spawners("spr"), Ramp(0.05, 1, closed_below="close_below")),),
    ).rule(SPR, _SEA_LIONS),
    Defaults(assessment=preset.quickest_assessment),
    short=N_("US tier 3"),
    source=Source(
        "NPFMC",
        "SablefishMSE, R/harvest_control_rules.R (github.com/Ovec8hkin/SablefishMSE)",
        N_(
            "Unchecked against the adopted rule: that its reference size rests on mean recruitment."
        ),
    ),
)
