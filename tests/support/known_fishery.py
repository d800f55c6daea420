"""A fishery with known parameters, simulated with none of the product's code."""

from dataclasses import dataclass

import numpy as np

B0 = 10_000
YEARS = range(1981, 2021)
LIFE_HISTORY = {
    "natural_mortality": 0.25,
    "steepness": 0.75,
    "recruitment_sd": 0.4,
    "maturity_50": 3,
    "maturity_95": 5,
    "max_age": 12,
    "growth_rate": 0.3,
}
SELECTED_50, SELECTED_95 = 3.5, 5.5


@dataclass
class Truth:
    catch: np.ndarray
    index: np.ndarray
    ages: np.ndarray
    depletion: np.ndarray

    def files(self, *, ages=True):
        series = ["year,catch,survey"]
        series += [",".join(map(str, r)) for r in zip(YEARS, self.catch, self.index, strict=True)]
        samples = ["year," + ",".join(f"age{age}" for age in range(1, 13))]
        samples += [",".join(map(str, [y, *n])) for y, n in zip(YEARS, self.ages, strict=True)]
        texts = {"series.csv": series, "ages.csv": samples} if ages else {"series.csv": series}
        return [(name, "\n".join(lines).encode()) for name, lines in texts.items()]


def simulate(seed, peak_rate=0.35, index_sd=0.1):
    """Fishing builds up to `peak_rate` over 25 years, and then eases off."""
    random, age = np.random.default_rng(seed), np.arange(1, 13)
    m, h, sigma = (LIFE_HISTORY[n] for n in ("natural_mortality", "steepness", "recruitment_sd"))

    def length(at):
        return 1 - np.exp(-LIFE_HISTORY["growth_rate"] * at)

    weight = length(age) ** 3
    spawning = weight / (1 + 19 ** (-np.log(age / 3) / np.log(5 / 3)))
    half, most = length(SELECTED_50), length(SELECTED_95)
    selected = 1 / (1 + 19 ** (-(length(age) - half) / (most - half)))
    selected /= selected.max()
    numbers = np.exp(-m * (age - 1))
    numbers[-1] /= 1 - np.exp(-m)
    r0 = B0 / (numbers @ spawning)
    numbers *= r0

    rows = []
    for rate in peak_rate * np.interp(range(len(YEARS)), [0, 25, 30, 39], [0.05, 1, 0.4, 0.3]):
        status, vulnerable = numbers @ spawning / B0, numbers * selected
        index = 0.002 * (vulnerable @ weight) * random.lognormal(0, index_sd)
        sample = random.multinomial(150, vulnerable / vulnerable.sum())
        rows.append((round(rate * vulnerable @ weight, 3), round(index, 4), sample, status))
        alive = (numbers - rate * vulnerable) * np.exp(-m)
        expected = 4 * h * r0 * status / (1 - h + (5 * h - 1) * status)
        recruits = expected * random.lognormal(-(sigma**2) / 2, sigma)
        numbers = np.array([recruits, *alive[:-2], alive[-2:].sum()])
    return Truth(*map(np.array, zip(*rows, strict=True)))
