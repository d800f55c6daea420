"""The equations of Cox et al. (2010), one replicate at a time, sharing no code with the product.

They keep the paper's own parameters (deviations, not biomasses; an explicit mean recruitment)
and are fitted by SciPy, with derivatives taken numerically.
"""

import numpy as np
from scipy.optimize import minimize

M, SIGMA = 0.08, 0.7
AGE = np.arange(1, 26)
LENGTH = 68.2 + (40.7 - 68.2) * np.exp(-0.37 * (AGE - 1))
WEIGHT = np.exp(-25.9) * (10 * LENGTH) ** 3.1
MATURE = AGE**8.0 / (AGE**8.0 + 5**8)


def selectivity(b1, b2, b3, b4, limit):
    s = 1 / (1 + np.exp(-b2 * (LENGTH - b1))) * (1 - 1 / (1 + np.exp(-b4 * (LENGTH - b1 - b3))))
    s[limit > LENGTH] = 0
    return s / s.max()


TRAP = selectivity(57.94, 0.21, 14.10, 0.19, 55)
SURVEY = selectivity(57.94, 0.21, 14.10, 0.19, 0)
HOOK = selectivity(58.34, 0.18, 21.17, 0.32, 55)
TRAWL = selectivity(35.33, 2.90, 10.88, 0.13, 55)
FLEETS = (TRAP, SURVEY, HOOK, HOOK, TRAWL)


def next_year(numbers, catches, recruits):
    """C2.18 and C2.19. Any leading axis of `numbers` is carried along."""
    left = numbers
    for s, catch in zip(FLEETS, catches, strict=True):
        left = left - catch * s * numbers / (s * numbers * WEIGHT).sum(axis=-1, keepdims=True)
    left = left * np.exp(-M)
    plus = left[..., -2:].sum(axis=-1, keepdims=True)
    return np.concatenate([np.asarray(recruits)[..., None], left[..., :-2], plus], axis=-1)


def production(theta, catch, index, prior_r, rho):
    """Table D-2 for theta = (r, log K, omega). Returns the objective, log B_(Y+1) and D_Y."""
    r, k, omega = theta[:, 0], np.exp(theta[:, 1]), theta[:, 2:]
    biomass = [k]
    for year, taken in enumerate(catch):
        grown = biomass[-1] + r * biomass[-1] * (1 - biomass[-1] / k) - taken
        biomass.append(grown * np.exp(omega[:, year]) if year < len(catch) - 1 else grown)
    xi = np.array([np.log(i / b) for i, b in zip(index, biomass, strict=False) if i > 0])
    squares = ((xi - xi.mean(axis=0)) ** 2).sum(axis=0) / rho + (omega**2).sum(axis=1) / (1 - rho)
    prior = (r - prior_r) ** 2 / (2 * (0.5 * prior_r) ** 2)
    value = (len(xi) + len(catch) - 1) / 2 * np.log(squares) + prior
    return value, np.log(biomass[-1]), biomass[-2] / k


def catch_age(theta, catch, index, samples):
    """Table E-2 for theta = (mean log R, log numbers at ages 2-25, log R of each year)."""
    mean, first, recruits = theta[:, 0], theta[:, 1:25], theta[:, 25:]
    numbers = [np.exp(np.column_stack([recruits[:, 0], first]))]
    for year, catches in enumerate(catch, start=1):
        born = recruits[:, year] if year < len(catch) else mean
        numbers.append(next_year(numbers[-1], catches, np.exp(born)))
    xi = np.array(
        [np.log(i / (n @ (SURVEY * WEIGHT))) for i, n in zip(index, numbers, strict=False) if i > 0]
    )
    value = len(xi) / 2 * np.log(((xi - xi.mean(axis=0)) ** 2).mean(axis=0))
    for s, series in zip((TRAP, SURVEY), samples, strict=True):
        squares, count = 0, 0
        for p, n in zip(series, numbers, strict=False):
            if (used := p > 0).any():
                eta = np.log(p[used]) - np.log((s * n)[:, 2:][:, used])
                squares += ((eta - eta.mean(axis=1, keepdims=True)) ** 2).sum(axis=1)
                count += used.sum() - 1
        value = value + count / 2 * np.log(squares / count)
    omega = np.column_stack([first[:, :23] + M * AGE[:23], recruits]) - mean[:, None]
    value = value + (omega**2).sum(axis=1) / (2 * SIGMA**2)
    spawning = [n @ (MATURE * WEIGHT) for n in numbers]
    return value, np.log(numbers[-1] @ (TRAP * WEIGHT)), spawning[-2] / spawning[0]


def fit(model, start):
    """Next year's biomass, its CV from the inverse Hessian, and status."""
    unit = np.eye(len(start))

    def slopes(theta):
        value, log_biomass, _ = model(theta + 1e-30j * unit)
        return value.imag / 1e-30, log_biomass.imag / 1e-30

    def objective(theta):
        with np.errstate(invalid="ignore"):
            value = model(theta[None])[0][0]
        return (value, slopes(theta)[0]) if np.isfinite(value) else (1e9, np.zeros_like(theta))

    best = minimize(objective, start, jac=True, method="BFGS", options={"gtol": 1e-6}).x
    gradient, by_theta = slopes(best)
    assert np.abs(gradient).max() < 1e-3
    hessian = np.array([slopes(best + 1e-6 * e)[0] - gradient for e in unit]) / 1e-6
    _, log_biomass, status = model(best[None])
    return np.exp(log_biomass[0]), (by_theta @ np.linalg.solve(hessian, by_theta)) ** 0.5, status[0]
