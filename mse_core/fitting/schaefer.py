"""A quick look at catches and indices: the Schaefer model with observation error only."""

from collections.abc import Sequence

import numpy as np

from mse_core.equations.likelihoods import concentrated_normal, lognormal_index
from mse_core.equations.production import schaefer
from mse_core.messages import N_, InputError
from mse_core.numerics.arrays import Array, logistic
from mse_core.numerics.least_squares import SIGNIFICANT, minimise
from mse_core.record import Record
from mse_core.stock.note import CAUTIONS, Note, warning

# From r = 2 on, the model oscillates by itself.
_MAX_R = 2
# The largest K tried, as a multiple of all the catches together
_MAX_K = 1000


class SchaeferFit(Record):
    """`sigma` is the log-scale SD of the residuals of all indices, with divisor n."""

    r: float
    k: float
    msy: float
    sigma: float
    notes: tuple[Note, ...]


@np.errstate(all="ignore")
def fit_schaefer(catch: Sequence[float], indices: Sequence[Sequence[float | None]]) -> SchaeferFit:
    """B_(t+1) = B_t + r B_t (1 - B_t / K) - C_t from B_1 = K, and I_t = q B_t for each index."""
    logs = np.log(np.array(indices, dtype=float))[..., np.newaxis]
    seen = np.isfinite(logs)
    count = int(seen.sum())
    if not indices or count < len(indices) + 3:
        raise InputError(
            "A fit needs an index with at least 4 values. Say which column holds it "
            "(--index-column)."
        )

    def parameters(x: Array) -> tuple[Array, Array]:
        return _MAX_R * logistic(x[0]), _MAX_K * sum(catch) * logistic(x[1])

    def misfit(x: Array) -> tuple[Array, Array]:
        r, k = parameters(x)
        biomass = [k]
        for taken in catch:
            biomass.append(schaefer(biomass[-1], biomass[-1] / k, r, taken))
        track = np.array(biomass)
        log_ratios = np.where(seen, logs - np.log(track[:-1]), 0)
        residuals = lognormal_index(log_ratios, seen, axis=1)[0][seen[..., 0]]
        value, variance = concentrated_normal((residuals**2).sum(axis=0), count, 1e-20)
        survived = (track.real > 0).all(axis=0)
        return residuals / np.sqrt(variance.real), np.where(survived, value, np.inf)

    # The surface has a long ridge and often several dips, so each r gets a start of its own.
    sizes = np.linspace(np.log(max(catch) / sum(catch) / _MAX_K), 3, 1500)
    fits = [
        minimise(misfit, np.array([np.full_like(sizes, rate), sizes]), 1e-9)
        for rate in (-5, -3.5, -2.5, -1.7, -1, 0, 1.5)
    ]
    best = min(fits, key=lambda fit: fit.objective)
    r, k = map(float, parameters(best.x))
    notes = []
    rates = np.linspace(-9, 5, 1500)
    larger = misfit(np.array([rates, np.full_like(rates, best.x[1] + np.log(3))]))[1]
    if np.nanmin(larger) - best.objective < SIGNIFICANT:
        notes.append(warning(CAUTIONS["size-undetermined"]))
    if not 0.01 < r < 0.99 * _MAX_R:
        template = N_("r is at the edge of what is possible, so the data cannot determine it.")
        notes.append(warning(template))
    elif not best.converged:
        notes.append(warning(N_("The fit did not converge. Do not rely on it.")))
    sigma = float(np.exp(best.objective / count))
    return SchaeferFit(r=r, k=k, msy=r * k / 4, sigma=sigma, notes=tuple(notes))
