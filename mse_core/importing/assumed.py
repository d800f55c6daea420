"""What the models inside procedures are told of a replayed stock: its biology, gear and catches."""

import numpy as np

from mse_core.equations.catch import average_alive
from mse_core.equations.survival import survivorship
from mse_core.formats.assessment import Assessment, StockRecruit
from mse_core.numerics.arrays import Array, ratio
from mse_core.numerics.rounding import significant
from mse_core.stock.at_age import AtAge
from mse_core.stock.biology import Biology
from mse_core.stock.packed import unpack

# The one gear of all fleets: together they fish as one.
FISHERY = "fishery"
_MORTALITY_RANGE = (0.005, 3)


def listed(values: Array, first_age: int, *, scaled: bool = True) -> AtAge:
    """[sex, age] as a list for each sex, by default with a maximum of 1."""
    females, *males = map(_short, ratio(values, values.max()) if scaled else values)
    return AtAge(first_age=first_age, values=females, males=males[0] if males else ())


def _short(values: Array) -> tuple[float, ...]:
    return tuple(significant(value, 4) for value in values)


def assumed_biology(assessment: Assessment, curve: StockRecruit) -> Biology:
    """That of the future. The level of M in each sex is that of the weight that is fished."""
    future, age = assessment.future, assessment.first_age
    mortality, weight = unpack(future.mortality)[0], unpack(future.weight)[0]
    alive = survivorship(np.exp(-mortality - future.fishing[0])[..., np.newaxis])[..., 0]
    fished = alive * (weight * future.fishing[0] + 1e-30)
    usual = np.clip((fished * mortality).sum(axis=1) / fished.sum(axis=1), *_MORTALITY_RANGE)
    rates = _short(usual)
    weights = [{"first_age": age, "values": _short(row)} for row in weight]
    # Each sex has half the recruits here, and only females spawn.
    by_sex = future.spawning_per_fish(fished=False)[0] * assessment.sex_ratio[:, np.newaxis]
    males = {"natural_mortality": rates[-1], "growth": weights[-1]} if len(rates) == 2 else None
    return Biology.parse(
        {
            "recruitment_age": age,
            "max_age": age + weight.shape[1] - 1,
            "natural_mortality": rates[0],
            "relative_mortality": listed(mortality / usual[:, np.newaxis], age, scaled=False),
            "recruitment_sd": round(curve.sd * (1 - curve.autocorrelation**2) ** 0.5, 4),
            "recruitment_autocorrelation": round(curve.autocorrelation, 4),
            "growth": weights[0],
            "maturity": {"first_age": age, "values": _short(len(rates) * by_sex.sum(axis=0))},
            "males": males,
        }
    )


def dead_catches(assessment: Assessment) -> tuple[Array, Array]:
    """The weight killed and the weight landed, each [fleet, year], by Baranov's equation."""
    past = assessment.past
    exposed = unpack(assessment.numbers) * average_alive(unpack(past.mortality) + past.fishing)
    dead = [exposed * unpack(fleet.fishing) * unpack(fleet.weight) for fleet in past.fleets]
    shares = [np.minimum(unpack(fleet.landed), 1) if fleet.landed else 1 for fleet in past.fleets]
    landed = [own * share for own, share in zip(dead, shares, strict=True)]
    return np.sum(dead, axis=(2, 3)), np.sum(landed, axis=(2, 3))
