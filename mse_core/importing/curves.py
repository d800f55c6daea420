"""Stock-recruit curves for an assessment that has none, fitted to its own stock and recruits.

Each form has a level and a scale, which are fitted by least squares to the log of recruits. The
data allow a form whose n' log(RSS / RSS of the best) is at most 4. That is the difference in AIC,
for the effective number of years n' = n (1 - rho) / (1 + rho) at the best form's autocorrelation.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar

from mse_core.equations.recruitment import CurveName
from mse_core.formats.assessment import Assessment, StockRecruit
from mse_core.formats.scaled_curve import FAR, ScaledCurve
from mse_core.messages import N_, InputError
from mse_core.numerics.arrays import Array
from mse_core.stock.note import Note, remark, warning

MOST_AIC = 4
FEWEST_YEARS = 5
CURVE_LABELS: dict[CurveName, str] = {
    "beverton-holt": N_("Beverton-Holt"),
    "ricker": N_("Ricker"),
    "hockey-stick": N_("hockey-stick"),
}
_FEW_YEARS = 15
_GRID = 400
# The last years' recruits are flagged if they are off the curve by this factor.
_RECENT, _SHIFTED = 10, 1.4
# Each form's scale lies from a share of the smallest stock on record to a multiple of the largest.
_SCALES: dict[CurveName, tuple[float, float]] = {
    "beverton-holt": (0.02, FAR),
    "ricker": (0.5, FAR),
    "hockey-stick": (1, 1),
}


@dataclass(frozen=True)
class CurveFit:
    """One form at its best fit.

    Attributes:
        shape: Its mean recruits, in the assessment's units.
        sd: Of the log residuals.
        autocorrelation: Of those a year apart, from 0 to 0.95.
        flat: Whether the data show no fall in recruits at small stock sizes.
        unbounded: Whether they show no levelling off, so that a limit on the scale set the size.
        curve: In the model's terms. It is empty if a stock could not replace itself by it.
        aic: How much worse it fits than the best.
        allowed: Whether it becomes a scenario.
    """

    shape: ScaledCurve
    sd: float
    autocorrelation: float
    flat: bool
    unbounded: bool
    curve: StockRecruit | None = None
    aic: float = 0
    allowed: bool = False

    @property
    def name(self) -> CurveName:
        """The form."""
        return self.shape.name


def stock_and_recruits(spawning: Array, recruits: Array, age: int) -> tuple[Array, Array]:
    """Each year's recruits of that age, with the output that spawned them. Zeros are left out."""
    parents, young = spawning[: max(len(spawning) - age, 0)], recruits[age:]
    known = (parents > 0) & (young > 0)
    return parents[known], young[known]


def fit_curves(spawning: Array, recruits: Array, per_recruit: float) -> list[CurveFit]:
    """All three forms, the best first. `per_recruit` is what one of the recruits spawns unfished.

    Beverton-Holt's and Ricker's are not allowed if they run on without levelling off: the unfished
    size would then be an artefact. The hockey stick levels off at the largest stock on record.
    """
    fits = sorted((_fit(name, spawning, recruits) for name in _SCALES), key=lambda fit: fit.sd)
    fits = [replace(f, curve=f.shape.anchored(per_recruit, f.sd, f.autocorrelation)) for f in fits]
    usable = [f for f in fits if f.curve and (f.name == "hockey-stick" or not f.unbounded)]
    best = (usable or fits)[0]
    years = len(spawning) * (1 - best.autocorrelation) / (1 + best.autocorrelation)
    gaps = [2 * years * math.log(fit.sd / best.sd) for fit in fits]
    return [
        replace(fit, aic=gap, allowed=fit in usable and gap <= MOST_AIC)
        for fit, gap in zip(fits, gaps, strict=True)
    ]


def _fit(name: CurveName, spawning: Array, recruits: Array) -> CurveFit:
    def gaps(log_scale: Array | float) -> Array:
        """Log recruits less the log of the curve at a level of 1, as [scale, year]."""
        relative = spawning / np.exp(np.reshape(log_scale, (-1, 1)))
        return np.log(recruits / np.maximum(ScaledCurve(name, 1, 1).recruits(relative), 1e-200))

    # The hockey stick's misfit has a kink at each stock size, and can have several troughs.
    low, high = np.log(np.multiply(_SCALES[name], [spawning.min(), spawning.max()]))
    grid = np.unique(np.r_[np.linspace(low, high, _GRID), np.log(spawning)])
    place = int(gaps(grid).var(axis=1).argmin())
    near = grid[max(place - 1, 0)], grid[min(place + 1, len(grid) - 1)]
    refined = minimize_scalar(lambda x: gaps(x).var(), bounds=near, method="bounded").x
    log_scale = min(grid[place], refined, key=lambda x: gaps(x).var())
    [found] = gaps(log_scale)
    residuals = found - found.mean()
    squares = max(residuals @ residuals, 1e-12)
    variance = squares / (len(found) - 2)
    return CurveFit(
        ScaledCurve(name, math.exp(found.mean() + variance / 2), math.exp(log_scale)),
        sd=math.sqrt(variance),
        autocorrelation=float(np.clip(residuals[1:] @ residuals[:-1] / squares, 0, 0.95)),
        flat=place == 0,
        unbounded=place == len(grid) - 1,
    )


def curves_for(
    assessment: Assessment, chosen: CurveName | None, notes: list[Note]
) -> list[StockRecruit]:
    """The curves that become scenarios, the best first; or just the `chosen` one."""
    file, per_recruit = assessment.file, assessment.unfished_per_recruit()
    pairs = stock_and_recruits(assessment.spawning, assessment.recruits, assessment.first_age)
    if (years := len(pairs[0])) < FEWEST_YEARS:
        raise InputError(
            "{file}: a stock-recruit curve needs at least {least} years of spawners and their "
            "recruits.",
            file=file,
            least=FEWEST_YEARS,
        )
    fits = fit_curves(*pairs, per_recruit)
    kept = [fit for fit in fits if (fit.name == chosen if chosen else fit.allowed) and fit.curve]
    if not kept:
        raise InputError(
            "{file}: by the curve that fits its stock and recruits, the stock could not replace "
            "itself even without fishing. Check the units, and M and maturity in the last years.",
            file=file,
        )
    template = N_(
        "{file}: recruitment follows curves that were fitted here to {years} years of its spawners "
        "and recruits. The unfished size and MSY rest on them, and are not the file's."
    )
    notes.append((warning if years < _FEW_YEARS else remark)(template, file=file, years=years))
    for fit in fits:
        if fit in kept or not chosen:
            notes += _verdicts(fit, fit in kept, per_recruit / pairs[0].max())
    notes += _recent_shift(file, kept[0], *pairs)
    return [fit.curve for fit in kept if fit.curve]


def _recent_shift(file: str, fit: CurveFit, spawning: Array, recruits: Array) -> list[Note]:
    """The futures go back to the curve, which misleads if productivity has changed for good."""
    share = recruits[-_RECENT:].sum() / fit.shape.recruits(spawning[-_RECENT:]).sum()
    if 1 / _SHIFTED < share < _SHIFTED:
        return []
    template = N_(
        "{file}: recruits in the last {years} years were {percent}% of what the fitted curve "
        "gives, and the futures go back to that curve. If the change may last, use the stress "
        "test of a lasting change in young fish."
    )
    return [warning(template, file=file, years=_RECENT, percent=round(100 * share))]


def _verdicts(fit: CurveFit, kept: bool, per_largest: float) -> list[Note]:
    """`per_largest` turns R0 into the unfished stock over the largest on record."""
    name = CURVE_LABELS[fit.name]
    if not (kept and fit.curve):
        if not fit.curve:
            template = N_("The {curve} curve is left out: by it the stock would die out unfished.")
        elif fit.aic > MOST_AIC:
            template = N_("The {curve} curve is left out: it fits clearly worse than the best.")
        else:
            template = N_(
                "The {curve} curve is left out: the data do not show where it levels off."
            )
        return [remark(template, curve=name)]
    notes = []
    if not fit.allowed:
        notes.append(warning(N_("The data do not support the {curve} curve."), curve=name))
    if fit.flat and fit.name == "beverton-holt":
        template = N_(
            "The data show no fall in recruits at small stock sizes, so by the Beverton-Holt curve "
            "they hardly ever fall. That is hopeful for stocks smaller than any on record."
        )
        notes.append(warning(template))
    if fit.unbounded:
        template = N_(
            "Recruits still rise at the largest stock on record. The data do not show where the "
            "{curve} curve levels off, so the unfished size and MSY could be far larger."
        )
        notes.append(warning(template, curve=name))
    if (times := fit.curve.r0 * per_largest) > FAR:
        template = N_(
            "By the {curve} curve the unfished stock is {times} times the largest on record. "
            "Treat it, MSY and the zones as rough."
        )
        notes.append(warning(template, curve=name, times=round(times)))
    return notes
