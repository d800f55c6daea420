"""Likelihoods of abundance indices and age samples.

Values are negative logarithms, without the terms that hold only data. Model quantities may be
complex, for complex-step derivatives.
"""

import numpy as np

from mse_core.numerics.arrays import AnyArray, Array, namespace

# Under the robust normal, a proportion that misses by over about three SDs costs no more.
OUTLIER_DENSITY = 0.01
# Too small to change any other denominator, it makes 0 / 0 come out as 0.
_TINY = 1e-300


def lognormal_index(
    log_ratios: AnyArray, weights: Array, axis: int = 0
) -> tuple[AnyArray, AnyArray]:
    """The log-scale residuals of an index I = q B, and its most likely log catchability.

        z = log(I / B),   log q = sum(w z) / sum(w),   residual = z - log q

    `log_ratios` (z) has its years along `axis`. The `weights` (w) are inverse variances, or 1
    where all are alike. A year of weight 0 was not surveyed, and has a residual of 0. `log_ratios`
    may be a JAX array. Cox et al. (2023), equations L.1 and L.2, which have equal weights.
    """
    total = weights.sum(axis, keepdims=True) + _TINY
    log_q = (weights * log_ratios).sum(axis, keepdims=True) / total
    return (log_ratios - log_q) * (weights > 0), log_q.squeeze(axis)


def concentrated_normal(
    squares: Array, count: float | Array, floor: float = 0
) -> tuple[Array, Array]:
    """The likelihood of normal residuals at their most likely variance, and that variance.

        variance = squares / count + floor,   L = (count / 2) log(variance)

    `squares` is the residuals' sum of squares, and `count` their degrees of freedom. The `floor`
    keeps data that can be fitted exactly from outweighing all others.
    Cox et al. (2010), equations E2.20 to E2.22.
    """
    variance = squares / count + floor
    return 0.5 * count * np.log(variance), variance


def errors_in_variables(observation: Array, process: Array, rho: float) -> Array:
    """One sum of squares for `concentrated_normal`, from those of the two kinds of error.

        squares = observation / rho + process / (1 - rho)

    The data cannot tell the two variances apart, so the share `rho` of their total that is
    observation error is taken as known. Cox et al. (2010), equations D2.6 and D2.7.
    """
    return observation / rho + process / (1 - rho)


def multivariate_logistic(observed: Array, predicted: Array) -> tuple[Array, int]:
    """Residuals [proportion, replicate] for `concentrated_normal`, and their degrees of freedom.

        residual = log(p / u) - the sample's mean of log(p / u)

    Proportions are `observed` (p) as [sample, class, 1] and `predicted` (u) as
    [sample, class, replicate]. Those of zero are left out, and each sample's mean takes one
    degree of freedom. Schnute and Richards (1995), as in Cox et al. (2010), equation E2.17.
    """
    logs, used = _log_ratios(observed, predicted)
    classes = used.sum(axis=1, keepdims=True)
    residuals = logs - logs.sum(axis=1, keepdims=True) / np.maximum(classes, 1)
    return residuals[used[..., 0]], int(np.maximum(classes - 1, 0).sum())


def multinomial_residuals(observed: Array, predicted: Array, sizes: float | Array) -> Array:
    """Deviance residuals. Half the sum of their squares is the multinomial likelihood.

        residual = sign(p - u) sqrt(2 n (p log(p / u) - p + u))

    Proportions are `observed` (p) as [..., class, 1] and `predicted` (u) as
    [..., class, replicate]. The `sizes` (n) of the samples, in fish, broadcast against them.

    With t = log(p / u), the bracket is u t^2 g(t), where g = (t e^t - e^t + 1) / t^2. So the
    residual is t sqrt(2 n u g), which is smooth through t = 0 and needs no sign. Near there, g
    loses its digits, and its series 1/2 + t/3 + t^2/8 is used.
    """
    t, used = _log_ratios(observed, predicted)
    near = np.abs(t.real) < 1e-3
    far = np.where(near, 1, t)
    g = np.where(near, 0.5 + t / 3 + t * t / 8, ((far - 1) * np.exp(far) + 1) / far**2)
    return np.sqrt(2 * sizes * predicted) * np.where(used, t * np.sqrt(g), -1)


def _log_ratios(observed: Array, predicted: Array) -> tuple[Array, Array]:
    """The first replicate says which classes are empty, so that all have the same residuals."""
    used = (observed > 0) & (predicted[..., :1].real > 0)
    return np.log(np.where(used, observed, 1) / np.where(used, predicted, 1)), used


def robust_normal(observed: Array, predicted: AnyArray, precision: AnyArray) -> AnyArray:
    """The likelihood of each proportion at age: normal, but for a floor that forgives outliers.

        L = -log(exp(-precision (p - u)^2 / 2) + 0.01)

    The `observed` (p) and `predicted` (u) proportions broadcast with `robust_normal_precision`.
    It takes JAX arrays too. Fournier et al. (1990, 1998), as in Edwards et al. (2012),
    equation B.19, and Forrest et al. (2018), equation A.5.7.
    """
    xp = namespace(predicted)
    return -xp.log(xp.exp(-precision * (observed - predicted) ** 2 / 2) + OUTLIER_DENSITY)


def robust_normal_precision(observed: Array, sizes: float | Array, classes: int) -> Array:
    """The inverse variance of `observed` proportions (p) in samples of `sizes` (n) fish.

        precision = n / (p (1 - p) + 0.1 / A)

    A is the number of `classes`. Edwards et al. (2012), equation B.19.
    """
    precision: Array = sizes / (observed * (1 - observed) + 0.1 / classes)
    return precision


def francis_weight(
    ages: Array, observed: Array, predicted: Array, sizes: Array, most: float
) -> float:
    """The factor on sample sizes at which mean ages miss by as much as sampling would make them.

        W = 1 / var((observed mean age - predicted mean age) / sqrt(predicted variance / n))

    Proportions are [sample, class], `ages` is the age of each class, and `sizes` (n) is by sample.
    The mean size is kept between 1 and `most` fish. Francis (2011), method TA1.8, as in
    Edwards et al. (2012), equations B.27 to B.30.
    """
    expected = predicted @ ages
    variance = np.maximum(predicted @ ages**2 - expected**2, 1e-9)
    misses = (observed @ ages - expected) / np.sqrt(variance / sizes)
    usual = sizes.mean()
    return float(np.clip(usual / (misses.var(ddof=1) + 1e-12), 1, most) / usual)
