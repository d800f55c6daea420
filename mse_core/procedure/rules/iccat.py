"""ICCAT's procedures for North Atlantic swordfish (Rec. 24-10) and albacore (Rec. 21-04)."""

from mse_core.messages import N_
from mse_core.procedure import history, preset
from mse_core.procedure.indicators import INDICES
from mse_core.procedure.kind import Kind, Source
from mse_core.procedure.parts import setting
from mse_core.procedure.parts.design import Design, Term
from mse_core.procedure.parts.outputs import Catch, HarvestRate
from mse_core.procedure.parts.readings import IndexMean, ProductionBiomass
from mse_core.procedure.parts.shapes import Ramp, Steps
from mse_core.procedure.preset import Defaults, number

_REFERENCE_YEARS = range(2017, 2020)
_RISES = (1.15, 1.25, 1.35, 1.45, 1.55, 1.65, 1.75, 1.85)
_ALBACORE_CAP = 50_000

_BASE_CATCH = number(
    "base_catch",
    N_("Quota at the reference level"),
    N_("base quota"),
    N_("ICCAT's is 9,528.4 t. By default, this stock's mean catch in the reference years."),
    on=setting.CATCH,
)
_REFERENCE_INDEX = preset.divisor(
    number(
        "reference_index",
        N_("Reference level of the survey"),
        N_("reference"),
        N_("By default, its mean in 2017 to 2019, or else that of its latest three values."),
        on=setting.INDEX,
    )
)
SWORDFISH = Kind(
    "iccat-swordfish",
    N_("ICCAT swordfish steps"),
    N_("The quota moves in steps, as the survey moves against a reference level."),
    INDICES,
    Design(
        Catch("base_catch"),
        (
            Term(
                IndexMean(3, "reference_index"),
                Steps((0.5, 0.75, *_RISES), (0.5, 0.75, 1, *_RISES)),
            ),
        ),
    ).rule(_BASE_CATCH, _REFERENCE_INDEX),
    Defaults(
        base_catch=lambda stock: history.reference_catch(stock, 3, _REFERENCE_YEARS),
        reference_index=lambda stock: history.reference_index(stock, 3, _REFERENCE_YEARS),
        interval=3,
    ),
    short=N_("ICCAT swordfish"),
    source=Source("ICCAT", "Recommendation 24-10, procedure MCC11 (github.com/ICCAT/nswo-mse)"),
)

_OF_FMSY = N_("As a share of the estimated rate of greatest long-term catch (FMSY).")
_F_TARGET = number(
    "f_target", N_("Fishing rate when the stock is healthy"), N_("fishing rate"), _OF_FMSY, 0.8
)
_F_FLOOR = number("f_floor", N_("Lowest fishing rate"), N_("lowest rate"), _OF_FMSY, 0.1)
_THRESHOLDS = preset.thresholds(
    N_("As a share of the estimated stock size that yields the most (BMSY)."), setting.SHARE, 1, 0.4
)
ALBACORE = Kind(
    "iccat-albacore",
    N_("ICCAT albacore rule"),
    N_("A simple model estimates the stock. Fishing falls with it, but never stops altogether."),
    preset.PRODUCTION_MODEL,
    Design(
        HarvestRate("f_target", of_msy=True),
        (Term(ProductionBiomass(), Ramp("cutoff", "upper", floor="f_floor")),),
    ).rule(_F_TARGET, *_THRESHOLDS, _F_FLOOR, ordered=(("cutoff", "upper"),)),
    Defaults(
        u_ref=preset.msy_rate,
        max_rise=0.25,
        max_cut=0.2,
        waive_below=1,
        interval=3,
        # A fishery that already takes more is on another scale, or in another unit.
        ceiling=lambda stock: _ALBACORE_CAP if stock.last_catch <= _ALBACORE_CAP else None,
    ),
    short=N_("ICCAT albacore"),
    source=Source(
        "ICCAT",
        "Recommendation 21-04 (github.com/ICCAT/nalb-mse-2, github.com/ICCAT/iccat-mse-web)",
        N_("Unchecked against the adopted rule: that its limits on change hold at exactly BMSY."),
    ),
)
