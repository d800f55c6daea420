"""The errors-in-variables Schaefer model of Cox et al. (2010), Table D-2, and its derivatives.

The unknowns are x = (log K, log B_2 .. log B_Y, r), with B_1 = K. Estimating biomasses in place of
the deviations omega is the same model, but its Hessian is tridiagonal with a border of log K, r and
each survey's log q. The functions are parts of a kernel, and their numbers are lanes.
"""

from typing import Any, NamedTuple

from mse_core.equations.likelihoods import errors_in_variables
from mse_core.equations.production import schaefer
from mse_core.numerics import bordered
from mse_core.numerics.arrays import Array
from mse_core.numerics.compiled import Lanes1, Lanes2, Scratch2, Scratch3
from mse_core.numerics.lanes import exp, log, scratch, where

# The rows of `Work.series`. Those by year are B_y, the B_(y+1) that it leads one to expect, and the
# deviation from that. TAIL is by column of the border.
BIOMASS, EXPECTED, OMEGA, DIAGONAL, BELOW, GRADIENT, STEP, TAIL, HERE, TRIAL = range(10)
# The planes of `Work.surveys`. A year without a survey has 0 in each.
LOG_INDEX, SEEN, RESIDUAL = range(3)
# The border's first columns. Each survey's log q follows, and then the right-hand side.
_K, _R, _Q = range(3)


class ProductionData(NamedTuple):
    """Catch [year, replicate], and surveys [survey, later year, replicate] with NaN in the gaps.

    `rho` is the surveys' share of the variance. The priors on r and log K are normal.
    """

    catch: Lanes1
    indices: Lanes2
    rho: float
    r_mean: float
    r_sd: float
    log_k_mean: float
    log_k_sd: float


class Work(NamedTuple):
    """The memory that a fit works in."""

    series: Scratch2
    surveys: Scratch3
    border: Scratch2
    corner: Scratch2


def work_for(data: ProductionData) -> Work:
    """Of the size that the data need."""
    years, (surveys, surveyed, _) = len(data.catch), data.indices.shape
    size = _Q + surveys
    series = scratch(TRIAL + 1, max(years + 1, size))
    return Work(
        series, scratch(3, surveys, surveyed), scratch(years, size + 1), scratch(size, size + 1)
    )


def read_surveys(data: ProductionData, work: Work) -> Any:
    """Take the surveys' logarithms, and count the residuals of both kinds."""
    count: Any = len(data.catch) - 1.0
    for survey in range(len(data.indices)):
        for year in range(data.indices.shape[1]):
            index = data.indices[survey, year]
            present = abs(index) >= 0
            work.surveys[LOG_INDEX, survey, year] = where(present, log(index), 0)
            work.surveys[SEEN, survey, year] = seen = where(present, 1, 0)
            count = count + seen
    return count


def evaluate(data: ProductionData, work: Work, x: Array, count: Any) -> tuple[Any, Any]:
    """The objective, which is NaN if a catch cannot be taken, and its weighted sum of squares.

    Catchability and the total variance are at their best values (equations D2.4 to D2.8).
    """
    years, r, per_k = len(data.catch), x[len(data.catch)], exp(-x[0])
    biomass, expected, omega = work.series[BIOMASS], work.series[EXPECTED], work.series[OMEGA]
    process: Any = 0.0
    observation: Any = 0.0
    for year in range(years):
        biomass[year] = now = exp(x[year])
        expected[year] = schaefer(now, now * per_k, r, data.catch[year])
    for year in range(years - 1):
        omega[year] = deviation = x[year + 1] - log(expected[year])
        process = process + deviation * deviation
    for survey in range(len(data.indices)):
        logs, seen = work.surveys[LOG_INDEX, survey], work.surveys[SEEN, survey]
        residuals, first = work.surveys[RESIDUAL, survey], years - len(seen)
        total: Any = 0.0
        surveyed: Any = 0.0
        for year in range(len(seen)):
            total = total + seen[year] * (logs[year] - x[first + year])
            surveyed = surveyed + seen[year]
        log_q = total / surveyed
        for year in range(len(seen)):
            residuals[year] = residual = seen[year] * (logs[year] - x[first + year] - log_q)
            observation = observation + residual * residual
    squares = errors_in_variables(observation, process, data.rho)
    off_r, off_k = (r - data.r_mean) / data.r_sd, (x[0] - data.log_k_mean) / data.log_k_sd
    return 0.5 * (count * log(squares / count) + off_r * off_r + off_k * off_k), squares


def newton_step(
    data: ProductionData, work: Work, x: Array, count: Any, squares: Any, exact: Any
) -> tuple[Any, Any, Any]:
    """Write H^-1 g to the row STEP, at the point that was last evaluated.

    Gives g' H^-1 g, the variance of log B_(Y+1), and whether H is positive. H is the Hessian where
    `exact` is 1, and the Gauss-Newton matrix where it is 0.
    """
    series, border, corner, years = work.series, work.border, work.corner, len(data.catch)
    diagonal, below, step, tail = series[DIAGONAL], series[BELOW], series[STEP], series[TAIL]
    weight = count / (squares * (1 - data.rho))
    by_b, by_k, by_r = _process_terms(work, x[years], exact)
    _survey_terms(work, (1 - data.rho) / data.rho)
    _prior_terms(data, corner, x, 1 / weight, 2 * exact / count)
    _move_first_year_to_border(work)

    gradient, right = series[GRADIENT], len(corner)
    for year in range(1, years):
        gradient[year] = border[year, right]
    gradient[0], gradient[years] = corner[_K, right], corner[_R, right]
    positive = bordered.factorise(diagonal, below, border, corner)
    bordered.solve(diagonal, below, border, corner, step, tail)
    step[0], step[years] = tail[_K], tail[_R]
    decrement: Any = 0.0
    for unknown in range(years + 1):
        decrement = decrement + gradient[unknown] * step[unknown]

    for column in range(_Q, right):
        tail[column] = 0
    tail[_K], tail[_R] = by_k, by_r
    variance = bordered.inverse_form(diagonal, border, corner, by_b, tail)
    return weight * decrement, variance / weight, positive


def _process_terms(work: Work, r: Any, exact: Any) -> tuple[Any, Any, Any]:
    """Start the system with the slopes and curvature of half the sum of omega^2.

    Gives the derivatives of the last year's log(expected biomass) by log B, log K and r.
    """
    series, border, corner = work.series, work.border, work.corner
    years, right, per_k = len(border), len(corner), 1 / series[BIOMASS, 0]
    # What last year's deviation adds to this year's row, and the sums for the corner
    omega = by_b = by_k = by_r = k_k = k_r = r_r = on_k = on_r = 0 * per_k
    for year in range(years):
        row, biomass = border[year], series[BIOMASS, year]
        series[BELOW, year] = -by_b
        b_b, b_k, b_r, on_b = 1.0 if year else 0.0, -by_k, -by_r, omega
        share = biomass / series[EXPECTED, year]
        crowding = share * biomass * per_k
        by_k, by_r = r * crowding, share - crowding
        by_b = (1 + r) * share - 2 * by_k
        if year < years - 1:
            omega = series[OMEGA, year]
            bend = omega * exact
            stretch, bent_k, bent_r = 1 + bend, bend * by_k, bend * crowding
            b_b = b_b + by_b * (stretch * by_b - bend) + 2 * bent_k
            b_k = b_k + stretch * by_b * by_k - 2 * bent_k
            b_r = b_r + (stretch * by_b - bend) * by_r + bent_r
            k_k = k_k + (stretch * by_k * by_k + bent_k)
            k_r = k_r + (stretch * by_k * by_r - bent_r)
            r_r = r_r + stretch * by_r * by_r
            on_b, on_k, on_r = on_b - omega * by_b, on_k - omega * by_k, on_r - omega * by_r
        series[DIAGONAL, year], row[_K], row[_R], row[right] = b_b, b_k, b_r, on_b
    for i in range(right):
        for j in range(right + 1):
            corner[i, j] = 0
    corner[_K, _K], corner[_K, _R], corner[_R, _R] = k_k, k_r, r_r
    corner[_K, right], corner[_R, right] = on_k, on_r
    return by_b, by_k, by_r


def _survey_terms(work: Work, weight: float) -> None:
    """Each log q is at its best value, so it has curvature but no slope."""
    diagonal, border, right = work.series[DIAGONAL], work.border, len(work.corner)
    for column in range(_Q, right):
        seen, residuals = work.surveys[SEEN, column - _Q], work.surveys[RESIDUAL, column - _Q]
        first = len(border) - len(seen)
        total: Any = 0.0
        for year in range(first):
            border[year, column] = 0
        for year in range(first, len(border)):
            border[year, column] = weighted = weight * seen[year - first]
            border[year, right] = border[year, right] - weight * residuals[year - first]
            diagonal[year], total = diagonal[year] + weighted, total + weighted
        work.corner[column, column] = total


def _prior_terms(data: ProductionData, corner: Array, x: Array, scale: Any, profile: Any) -> None:
    """At the optimum, profiling out the variance bends the objective only where priors pull."""
    k_k, r_r, right = data.log_k_sd**-2, data.r_sd**-2, len(corner)
    on_k, on_r = k_k * (x[0] - data.log_k_mean), r_r * (x[len(data.catch)] - data.r_mean)
    corner[_K, _K] += scale * (k_k - profile * on_k * on_k)
    corner[_K, _R] -= scale * profile * on_k * on_r
    corner[_R, _R] += scale * (r_r - profile * on_r * on_r)
    corner[_K, right] += scale * on_k
    corner[_R, right] += scale * on_r


def _move_first_year_to_border(work: Work) -> None:
    """The first year's biomass is K. Its row is left as that of an identity matrix."""
    diagonal, below, border = work.series[DIAGONAL], work.series[BELOW], work.border
    work.corner[_K, _K] += diagonal[0] + border[0, _K]
    for column in range(border.shape[1]):
        work.corner[_K, column] += border[0, column]
        border[0, column] = 0
    if len(border) > 1:
        border[1, _K] += below[1]
    diagonal[0], below[1] = 1, 0
